#pragma once

#include <vector>

#include "checker/plan/calculus.h"

namespace fand {

// Which judgments lead to which, and how low a derivation by each rule can be.
class RuleGraph {
 public:
  static constexpr int kUnreachable = 1000;

  explicit RuleGraph(const Calculus& calculus);

  // The fewest premises to go through from a goal of one judgment to a goal of another.
  [[nodiscard]] int distance(JudgmentId from, JudgmentId to) const { return distances_[from][to]; }
  // From the nearest of a rule's premises.
  [[nodiscard]] int distance(const Rule& rule, JudgmentId to) const;
  // The height of the lowest derivation that could end in this rule.
  [[nodiscard]] int height(const Rule& rule) const;
  // The same, at once, for a rule of one of the calculus's judgments.
  [[nodiscard]] int known_height(const Rule& rule) const { return rule_heights_[rule.serial]; }
  [[nodiscard]] bool leads_to(JudgmentId from, JudgmentId to) const {
    return distance(from, to) < kUnreachable;
  }
  [[nodiscard]] bool is_recursive(JudgmentId judgment) const { return recursive_[judgment]; }

  // The rules that the first `steps` steps of `rule` can lead to.
  [[nodiscard]] std::vector<const Rule*> rules_below(const Rule& rule, std::size_t steps) const;
  [[nodiscard]] std::vector<const Rule*> rules_from(JudgmentId judgment) const;
  [[nodiscard]] std::vector<const Rule*> rules_from(const std::vector<JudgmentId>& judgments) const;

 private:
  const Calculus& calculus_;
  std::vector<std::vector<int>> distances_;
  std::vector<std::vector<JudgmentId>>
      needed_;  // By rule: those that it asks, and does not negate.
  std::vector<int> heights_;
  std::vector<int> rule_heights_;
  std::vector<bool> recursive_;
};

// The rules of the file that was named, if they change a few of those that it extends. What a user
// has just changed is where a fault is most likely. By serial.
std::vector<bool> suspect_rules(const Calculus& calculus);

}  // namespace fand
