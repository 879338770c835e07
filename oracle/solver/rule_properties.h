#pragma once

#include <optional>
#include <vector>

#include "generators/backward/rule_graph.h"

namespace fand {

// What must be true of rules before a formula may stand for them. Each answer errs towards no.
class RuleProperties {
 public:
  explicit RuleProperties(const Calculus& calculus)
      : calculus_(calculus), graph_(calculus), total_(calculus.judgments.size()) {}

  [[nodiscard]] const RuleGraph& graph() const { return graph_; }

  // The judgment holds exactly when one of its rules applies. That needs it not to depend on its
  // own negation, and a function's recursion to be on parts of its arguments.
  [[nodiscard]] bool is_defined_by_rules(JudgmentId id) const;

  // The function has a value for all arguments.
  bool is_total(JudgmentId function);

  // Every name that is free in the function's value is free in its arguments.
  [[nodiscard]] bool invents_no_names(JudgmentId function) const;

  // The rule means the same whichever fresh name opens its binders, so one name may open them all:
  // binders are not nested, what is under a second one is used only after renaming it to the first,
  // and no opened name escapes in the outputs that `demand` selects.
  [[nodiscard]] bool opens_binders_plainly(const Rule& rule, PlaceSet demand) const;

 private:
  [[nodiscard]] bool leads_back(const Step& step, JudgmentId id) const;
  bool is_irrefutable_at(const Rule& equation, std::optional<std::size_t> place);

  const Calculus& calculus_;
  RuleGraph graph_;
  std::vector<std::optional<bool>> total_;
};

// Those that a term of the sort can have: not sugar, and not removed.
std::vector<ConstructorId> core_constructors(const Grammar& grammar, SortId sort);

// Whether a pattern holds no metavariable.
bool is_ground(const Pattern& pattern);

// Whether a rule's patterns for inputs or premises' outputs look under a binder.
bool opens_binders(const Rule& rule);

}  // namespace fand
