#pragma once

#include "checker/logic/formulas.h"

namespace fand::logic {

// What some equations come to.
struct Solution {
  Assignment values;
  std::vector<Fact> rest;     // Equations that cannot be taken apart.
  std::optional<Fact> clash;  // One that follows from them, and is false.
};

// Of two variables that may both be given a value, the later is.
Solution solve(const std::vector<Fact>& equations,
               const std::function<bool(const Expr&)>& may_assign);

// Whether the two differ at a place where both are rigid.
bool clash(const Expr& left, const Expr& right);
bool clash(const Exprs& left, const Exprs& right);

// With no variable that an equation defines, or that nothing mentions. Empty if its premises cannot
// hold.
std::optional<Clause> simplified(Clause clause);
std::optional<Block> simplified(Block block);

// That the rule's premises hold, with these terms in the first places of its conclusion.
Block instance_of(Variables& variables, const Clause& rule, const Exprs& terms);

}  // namespace fand::logic
