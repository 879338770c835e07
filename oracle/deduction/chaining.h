#pragma once

#include <unordered_map>

#include "oracle/deduction/goal.h"

namespace fand::deduction {

// Runs rules, lemmas and hypotheses backwards on a goal's symbolic terms. It takes no cases, but
// notes which would help.
class Chaining {
 public:
  // Gives a script that shows the goal's hypotheses and this block to be contradictory.
  using Refute = std::function<std::optional<Script>(const Block&)>;
  using Found = std::function<void(Evidence, const Exprs&)>;

  Chaining(Setting& setting, const Goal& goal, Refute refute)
      : setting_(setting), goal_(goal), refute_(std::move(refute)) {}

  std::optional<Evidence> prove(const Block& block, int most_depth);
  // Gives each way to meet the clause's premises that starts from a hypothesis, with the values of
  // its variables. `use` is the evidence for the clause.
  void meet(const Clause& clause, const Evidence& use, const Found& found);

  std::set<int> blocked;        // Variables of the goal whose forms were needed.
  std::vector<Fact> questions;  // Decidable facts that were needed, one way or the other.

 private:
  using Then = std::function<bool()>;

  Expr unknown_like(const Expr& variable);
  Exprs unknowns_for(const Exprs& variables, logic::Assignment& renaming);
  [[nodiscard]] bool is_unknown(const Expr& term) const {
    return term->is_variable() && values_.contains(term->index);
  }
  [[nodiscard]] Expr head_of(Expr term) const;
  [[nodiscard]] Expr resolved(const Expr& term) const;
  [[nodiscard]] bool has_unknown(const Fact& fact) const;
  bool bind(const Expr& unknown, const Expr& value);
  bool unify(const Expr& left, const Expr& right);
  bool unify_then(const Exprs& left, const Exprs& right, const Then& then);
  bool may_fit(const Exprs& terms, const Exprs& head);
  void note_obstacle(const Expr& one, const Expr& other);
  void undo(std::size_t mark);
  void finish(Evidence& evidence);
  Expr any_term(SortId sort, int depth = 0);

  bool by_facts(const std::vector<Fact>& facts, std::size_t next, int depth,
                std::vector<Evidence>& out, const Then& then);
  bool by_block(const Block& block, int depth, Evidence& out, const Then& then);
  bool by_fact(const Fact& fact, int depth, Evidence& out, const Then& then);
  bool by_hypotheses(const Fact& fact, int depth, Evidence& out, const Then& then);
  bool by_rules(const Fact& fact, int depth, Evidence& out, const Then& then);
  bool by_clause(const Clause& clause, const Fact& fact, int depth, Evidence& out,
                 const Then& then);
  bool by_new_names(const Fact& fact, int depth, Evidence& out, const Then& then);
  bool by_refutation(const Fact& fact, Evidence& out, const Then& then);

  Setting& setting_;
  const Goal& goal_;
  Refute refute_;
  std::unordered_map<int, Expr> values_;  // Of the unknowns. Null until one is bound.
  std::vector<int> trail_;
  Exprs names_;  // Those that the innermost "every" has made.
  std::uint64_t last_work_ = 0;
  bool is_cut_off_ = false;
  bool notes_obstacles_ = true;
};

}  // namespace fand::deduction
