#pragma once

#include <string>
#include <vector>

#include "checker/engine/goal_table.h"

namespace fand::detail {

// The goals on a stack that one rule is working on, outermost first.
struct Recursion {
  const Rule* rule = nullptr;
  std::vector<const Goal*> goals;

  // Whether nothing in them shrinks or nears a bound, so that there is no end in sight. This is
  // the test by homeomorphic embedding. It cannot be certain.
  [[nodiscard]] bool only_grows(const Calculus& calculus) const;
  // For a diagnostic.
  [[nodiscard]] std::vector<std::string> notes(const Calculus& calculus, Store& store) const;
};

// Of the rules that are on the stack many times, the most frequent first.
std::vector<Recursion> recursions(const GoalTable::Activation* innermost);

}  // namespace fand::detail
