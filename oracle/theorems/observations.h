#pragma once

#include "checker/engine/solver.h"

namespace fand {

// The externals that run a program on any engine, and give an `Observation`.
Externals observation_externals();

}  // namespace fand
