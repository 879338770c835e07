#pragma once

#include <optional>
#include <vector>

#include "checker/calculus/calculus.h"
#include "checker/kernel/search.h"

namespace fand {

// What must be true of judgments before formulas may stand for them. Each answer errs towards no.
class RuleProperties {
 public:
  explicit RuleProperties(const spec::Calculus& rules);

  [[nodiscard]] bool is_recursive(JudgmentId id) const { return leads_to_[id][id]; }
  // The same, with calls on constants left aside.
  bool calls_itself(JudgmentId id) { return !uses_in_cycle(id).empty(); }
  // By one premise or call, or more.
  [[nodiscard]] bool leads_to(JudgmentId from, JudgmentId to) const { return leads_to_[from][to]; }

  // Each of its goals either holds or does not, and so does each that they lead to. No goal depends
  // on its own negation, or on the order of answers in a cycle.
  bool is_decided(JudgmentId id);
  // Then it holds exactly when one of its rules applies.
  bool is_defined_by_rules(JudgmentId id) {
    return calculus.judgments[id].has_rules() && is_decided(id);
  }

  // The function has a value for all arguments.
  bool is_total(JudgmentId function);

  // The outputs that may have a name which the inputs lack. No formula can stand for those.
  [[nodiscard]] PlaceSet new_names(JudgmentId id) const { return new_names_[id]; }

  // The value of a call that has no metavariables, by the kernel, and null if it has none. Empty
  // for any other call, or if the kernel cannot tell. The term lives as long as this does.
  std::optional<Term> value_of(const spec::Schema& call);

  const spec::Calculus& calculus;

 private:
  // A premise or call, in the rule with this number.
  struct Use {
    std::size_t rule = 0;
    JudgmentId judgment = 0;
    const std::vector<spec::Schema>* arguments = nullptr;
    bool negated = false;
    bool has_outputs = false;  // A judgment's, which the rule takes.
    const spec::Schema* call = nullptr;
  };

  [[nodiscard]] std::vector<JudgmentId> cycle_of(JudgmentId id) const;
  std::vector<Use> uses_in_cycle(JudgmentId id);
  bool is_monotone(JudgmentId id);
  bool descends(JudgmentId id);
  bool descends_by(const std::vector<JudgmentId>& cycle, const std::vector<PlaceSet>& measures);
  bool always_applies(const spec::Rule& equation, std::optional<std::size_t> but_for_place);

  std::vector<std::vector<Use>> uses_;
  std::vector<std::vector<bool>> leads_to_;
  std::vector<PlaceSet> new_names_;
  std::vector<std::optional<bool>> decided_;
  std::vector<std::optional<bool>> descending_;
  std::vector<std::optional<bool>> total_;
  Store store_;
  std::map<const spec::Schema*, std::optional<Term>> values_;
};

// Those that a term of the sort can have: not sugar, and not removed.
std::vector<ConstructorId> core_constructors(const Grammar& grammar, SortId sort);

}  // namespace fand
