#pragma once

#include <functional>

#include "checker/engine/solver.h"
#include "oracle/evaluation/outcome.h"

namespace fand {

// Is given the first state, with no rules; and then each state with the rules of the step to it,
// outermost first.
using Tracer = std::function<void(const std::vector<std::string>& rules, Term state)>;
// The same for all the parts that a step changes. The notation is empty if there is just one.
using StateTracer =
    std::function<void(const std::vector<std::string>& rules, const Notation&, Terms parts)>;

// Runs `program` by the judgments of `semantics`. A step's output that is no part of the state is
// its effect: `Prints s` prints a line, and `Fails s` ends the run. The outcome's term is in
// `store`.
Outcome run_by_rules(const Calculus& calculus, Store& store, const Semantics& semantics,
                     Term program, const Console& console, const SearchOptions& options,
                     const Tracer& trace = {});
Outcome trace_by_rules(const Calculus& calculus, Store& store, const Semantics& semantics,
                       Term program, const Console& console, const SearchOptions& options,
                       const StateTracer& trace);

// For a test, which must not dwell on a term that grows: a step costs more as the term is larger.
Outcome try_by_rules(const Calculus& calculus, Store& store, const Semantics& semantics,
                     Term program, const Console& console, const SearchOptions& options);

}  // namespace fand
