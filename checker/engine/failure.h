#pragma once

#include <optional>
#include <vector>

#include "checker/engine/solver.h"

namespace fand {

// A goal with no answer, and how far its most promising rule got.
struct FailedGoal {
  Goal* goal = nullptr;
  std::optional<Attempt> attempt;  // Empty if no rule's conclusion matches.
  // An answer to the failed premise, if it has one: its outputs had the wrong form, or the
  // premise is negated.
  const Answer* found = nullptr;
  const Explanation* explanation = nullptr;  // The first that matches the goal.
  std::vector<Term> explanation_slots;

  [[nodiscard]] const Step* step() const {
    return attempt ? &attempt->rule->steps[attempt->step] : nullptr;
  }
};

// From a goal down to the root cause: each is the premise at which the one before it failed.
using Failure = std::vector<FailedGoal>;

// `goal` must have been searched, and have no answer.
Failure trace_failure(Solver& solver, Goal& goal);

}  // namespace fand
