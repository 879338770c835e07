#pragma once

#include "checker/engine/solver.h"
#include "oracle/evaluation/outcome.h"

namespace fand {

// The judgments that spec/theorems/ declares `external`. They run a program for a bounded number of
// steps and give its behaviour as a term, or translate it, or ask Z3. The result is for one thread.
Externals theorem_externals(const Calculus& calculus);

constexpr std::uint64_t kBehaviourSteps = 100'000;
// The same, unless the search itself has fewer. To run out of those is to reach its limit.
std::uint64_t behaviour_steps(const Solver& solver);

// What a run prints and how it ends, as a term of the sort `Behaviour`.
Term behaviour(Solver& solver, const std::function<Outcome(const Console&)>& run);

}  // namespace fand
