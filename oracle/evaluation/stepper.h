#pragma once

#include "checker/engine/solver.h"
#include "oracle/evaluation/outcome.h"

namespace fand {

// Is given the first state, with no rules; and then each state with the rules of the step to it,
// outermost first.
using Tracer = std::function<void(const std::vector<std::string>& rules, Term state)>;

// Runs `program` by the judgments of `semantics`. A step's second output, if it has one, is its
// effect: `Prints s` prints a line, and `Fails s` ends the run. The outcome's term is in `store`.
Outcome run_by_rules(const Calculus& calculus, Store& store, const Semantics& semantics,
                     Term program, const Console& console, const SearchOptions& options,
                     const Tracer& trace = {});

}  // namespace fand
