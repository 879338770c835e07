#pragma once

#include <string>
#include <vector>

#include "checker/engine/goal_table.h"

namespace fand::detail {

// Of a stack of running goals, those that the rule which is there most often is working on.
class Recursion {
 public:
  explicit Recursion(const GoalTable::Activation* innermost);

  // Whether nothing in these goals shrinks or counts down, so that there is no end in sight. This
  // is the test by homeomorphic embedding. It cannot be certain.
  [[nodiscard]] bool only_grows() const;
  // For a diagnostic. None unless the recursion is deep.
  [[nodiscard]] std::vector<std::string> notes(const Calculus& calculus, Store& store) const;

 private:
  const Rule* rule_ = nullptr;
  std::vector<const Goal*> goals_;  // Outermost first.
};

}  // namespace fand::detail
