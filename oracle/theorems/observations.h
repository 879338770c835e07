#pragma once

#include "checker/engine/solver.h"

namespace fand {

// The externals of spec/theorems/polyr.rules and spec/theorems/exists.rules.
Externals observation_externals();

}  // namespace fand
