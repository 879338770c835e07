#pragma once

#include "oracle/deduction/goal.h"

namespace fand::deduction {

// One thing to prove on the way to a statement.
struct Case {
  std::string rule;  // Or the constructor. Empty if there is no induction.
  Fact statement;
  std::optional<Script> script;
  Goal stuck;  // If it has no script.
};

// A statement, and the cases that it follows from.
struct Argument {
  Clause statement;
  std::optional<std::size_t> premise;  // The induction is on its derivation;
  Expr variable;                       // or on this; or there is none.
  Exprs subjects;                      // The motive is a function of these.
  Clause motive;
  std::vector<Case> cases;

  [[nodiscard]] std::size_t open() const;
};

Argument without_induction(const Clause& statement);
// All else is generalised. The motive's first premises equate each subject that is no variable of
// the statement with its term.
Argument on_derivation(logic::Theory& theory, const Clause& statement, std::size_t premise);
Argument on_variable(logic::Theory& theory, const Clause& statement, const Expr& variable);

}  // namespace fand::deduction
