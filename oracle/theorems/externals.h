#pragma once

#include "checker/engine/solver.h"

namespace fand {

// The judgments that spec/ declares `external`: they run a program on one of the engines, for a
// bounded number of steps, and give its behaviour as a term.
const Externals& theorem_externals();

}  // namespace fand
