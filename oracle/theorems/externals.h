#pragma once

#include "checker/engine/solver.h"

namespace fand {

// The judgments that spec/ declares `external`. Three run a program on one of the engines, for a
// bounded number of steps, and give its behaviour as a term; one asks Z3. The result is for one
// thread.
Externals theorem_externals(const Calculus& calculus);

}  // namespace fand
