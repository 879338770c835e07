#include "checker/logic/equations.h"

#include <algorithm>
#include <deque>

namespace fand::logic {

Solution solve(const std::vector<Fact>& equations,
               const std::function<bool(const Expr&)>& may_assign) {
  Solution solution;
  std::deque<Fact> pending(equations.begin(), equations.end());
  const auto defines = [&](const Expr& variable, const Expr& value) {
    return variable->is_variable() && may_assign(variable) && !mentions(value, variable);
  };
  while (!pending.empty() && !solution.clash) {
    const Fact next = changed(std::move(pending.front()), by(solution.values));
    pending.pop_front();
    Expr left = next.terms[0];
    Expr right = next.terms[1];
    if (defines(right, left) && (!defines(left, right) || right->index > left->index)) {
      std::swap(left, right);
    }
    if (same(left, right)) {
      continue;
    }
    if (defines(left, right)) {
      const Assignment one{{left->index, right}};
      for (auto& [number, value] : solution.values) {
        value = changed(value, by(one));
      }
      solution.values[left->index] = right;
      pending.insert(pending.end(), solution.rest.begin(), solution.rest.end());
      solution.rest.clear();
    } else if (!left->is_rigid() || !right->is_rigid()) {
      solution.rest.push_back(next);
    } else if (left->kind == Node::Kind::Literal || left->index != right->index) {
      solution.clash = next;
    } else {
      for (std::size_t place = 0; place < left->parts.size(); ++place) {
        pending.push_back(equation(left->parts[place], right->parts[place]));
      }
    }
  }
  return solution;
}

bool clash(const Expr& left, const Expr& right) {
  if (!left->is_rigid() || !right->is_rigid()) {
    return false;
  }
  return left->kind == Node::Kind::Literal
             ? !same(left, right)
             : left->index != right->index || clash(left->parts, right->parts);
}

bool clash(const Exprs& left, const Exprs& right) {
  for (std::size_t place = 0; place < std::min(left.size(), right.size()); ++place) {
    if (clash(left[place], right[place])) {
      return true;
    }
  }
  return false;
}

std::optional<Clause> simplified(Clause clause) {
  auto& [variables, facts] = clause.premises;
  const auto is_equation = [](const Fact& fact) { return fact.kind == Fact::Kind::Equal; };
  std::vector<Fact> equations;
  std::ranges::copy_if(facts, std::back_inserter(equations), is_equation);
  Solution solution = solve(equations, [&](const Expr& variable) {
    return is_among(variable, clause.premises.variables);
  });
  if (solution.clash) {
    return std::nullopt;
  }
  // What is left of the equations stands where the last of them did.
  const auto after = std::find_if(facts.rbegin(), facts.rend(), is_equation).base();
  std::vector<Fact> kept;
  std::remove_copy_if(facts.begin(), after, std::back_inserter(kept), is_equation);
  append(kept, solution.rest);
  kept.insert(kept.end(), after, facts.end());
  facts = std::move(kept);
  clause.premises = changed(std::move(clause.premises), by(solution.values));
  clause.conclusion = changed(std::move(clause.conclusion), by(solution.values));
  std::erase_if(variables, [&](const Expr& variable) {
    return !mentions(clause.premises.facts, variable) &&
           !mentions(clause.conclusion.facts, variable);
  });
  return clause;
}

std::optional<Block> simplified(Block block) {
  std::optional<Clause> clause = simplified(Clause{{}, std::move(block), {}});
  return clause ? std::optional(std::move(clause->premises)) : std::nullopt;
}

Block instance_of(Variables& variables, const Clause& rule, const Exprs& terms) {
  const Clause own = variables.renewed(rule);
  Block block{own.premises.variables};
  for (std::size_t place = 0; place < terms.size(); ++place) {
    block.facts.push_back(equation(terms[place], own.head()[place]));
  }
  append(block.facts, own.premises.facts);
  return block;
}

}  // namespace fand::logic
