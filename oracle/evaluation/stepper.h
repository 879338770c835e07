#pragma once

#include "checker/engine/solver.h"
#include "oracle/evaluation/outcome.h"

namespace fand {

// Runs `program` by the judgments of `semantics`. A step's second output, if it has one, is its
// effect: `Prints s` prints a line, and `Fails s` ends the run. The outcome's term is in `store`.
Outcome run_by_rules(const Calculus& calculus, Store& store, const Semantics& semantics,
                     Term program, const Console& console, const SearchOptions& options);

}  // namespace fand
