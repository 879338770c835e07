#pragma once

#include "checker/engine/solver.h"

namespace fand {

// The judgments that spec/theorems/ declares `external`. They run a program for a bounded number of
// steps and give its behaviour as a term, or translate it, or ask Z3. The result is for one thread.
Externals theorem_externals(const Calculus& calculus);

}  // namespace fand
