#pragma once

#include "oracle/deduction/chaining.h"

namespace fand::deduction {

// Proves a fact with no induction of its own. It draws the consequences that need no choice, and
// tries to reach the goal backwards. If that fails it takes cases on what stood in the way, where
// fewest are left open.
class CaseSearch {
 public:
  explicit CaseSearch(Setting& setting) : setting_(setting), theory_(setting.theory) {}

  // The fact is an implication. The script starts by introducing its premises.
  std::optional<Script> prove(const Fact& fact);

  // After a failure: the case that it could not close, with no more cases taken than were of use.
  Goal stuck;

 private:
  // A way to take cases, and what it leaves.
  struct Move {
    Step step;
    std::vector<Goal> goals;

    [[nodiscard]] std::size_t open() const;
  };

  // In cases.cpp: the search.
  bool take(Goal& goal, Move& move, int depth, int patience);
  bool close(Goal& goal, int depth, int patience);
  std::vector<Move> moves_for(const Goal& goal, const Chaining& chaining, bool is_wanted);
  Move settled(Move move);
  Chaining chaining_for(const Goal& goal);
  std::optional<Script> refute(const Goal& goal, const Block& block);

  // In consequences.cpp: what needs no choice.
  void saturate(Goal& goal);
  bool rewrite(Goal& goal);
  bool invert_if_forced(Goal& goal);
  bool contradict(Goal& goal);
  bool apply_forwards(Goal& goal);
  bool apply(Goal& goal, const Clause& clause, const Evidence& use, std::size_t key);

  // In moves.cpp.
  Arm assume(Goal& goal, const Block& block, int generation, logic::Assignment& renaming);
  Arm assume(Goal& goal, const Block& block, int generation);
  [[nodiscard]] std::vector<std::size_t> rules_for(const Fact& fact) const;
  Move cases_of(const Goal& goal, std::size_t place);
  Move forms_of(const Goal& goal, const Expr& variable);
  Move decision(const Goal& goal, const Fact& question);

  Setting& setting_;
  logic::Theory& theory_;
  std::size_t hypotheses_ = 0;  // How many have been numbered.
  int refuting_ = 0;            // How many refutations are under way.
  std::uint64_t last_work_ = 0;
};

// Puts the values in place of their variables, throughout.
void substitute(Goal& goal, const logic::Assignment& values);

}  // namespace fand::deduction
