#include "oracle/deduction/induction.h"

#include <algorithm>

namespace fand::deduction {
namespace {

Fact motive_at(logic::Theory& theory, const Argument& argument, const Exprs& terms) {
  logic::Assignment values;
  for (std::size_t place = 0; place < terms.size(); ++place) {
    values[argument.subjects[place]->index] = terms[place];
  }
  return logic::changed(theory.variables.renewed(argument.motive).as_fact(), logic::by(values));
}

void generalise_the_rest(Argument& argument) {
  std::ranges::copy_if(
      argument.statement.premises.variables, std::back_inserter(argument.motive.premises.variables),
      [&](const Expr& variable) { return !logic::is_among(variable, argument.subjects); });
  argument.motive.conclusion = argument.statement.conclusion;
}

}  // namespace

std::size_t Argument::open() const {
  return std::ranges::count_if(cases, [](const Case& each) { return !each.script; });
}

Argument without_induction(const Clause& statement) {
  return {.statement = statement, .cases = {{.statement = statement.as_fact()}}};
}

Argument on_derivation(logic::Theory& theory, const Clause& statement, std::size_t premise) {
  Argument argument{statement, premise};
  const Fact& derived = statement.premises.facts[premise];
  std::vector<Fact>& facts = argument.motive.premises.facts;
  for (const Expr& term : derived.terms) {
    const bool is_new = term->is_variable() && !logic::is_among(term, argument.subjects);
    argument.subjects.push_back(is_new ? term : theory.variable(term->sort));
    if (!is_new) {
      facts.push_back(logic::equation(argument.subjects.back(), term));
    }
  }
  std::ranges::copy_if(statement.premises.facts, std::back_inserter(facts),
                       [&](const Fact& other) { return &other != &derived; });
  generalise_the_rest(argument);
  for (const Clause& written : theory.relations[derived.relation].rules) {
    const Clause rule = theory.variables.renewed(written);
    Clause own{{}, {rule.premises.variables}, {{}, {motive_at(theory, argument, rule.head())}}};
    for (const Fact& fact : rule.premises.facts) {
      own.premises.facts.push_back(fact);
      if (fact.core().asks(derived.relation)) {
        own.premises.facts.push_back(
            logic::with_core(fact, motive_at(theory, argument, fact.core().terms)));
      }
    }
    argument.cases.push_back({.rule = rule.name, .statement = own.as_fact()});
  }
  return argument;
}

Argument on_variable(logic::Theory& theory, const Clause& statement, const Expr& variable) {
  Argument argument{.statement = statement, .variable = variable, .subjects = {variable}};
  argument.motive.premises.facts = statement.premises.facts;
  generalise_the_rest(argument);
  for (const ConstructorId id : theory.scoping.constructors(variable->sort)) {
    const Expr node = theory.any_node(id);
    Clause own{{}, {node->parts}, {{}, {motive_at(theory, argument, {node})}}};
    for (const Expr& part : node->parts) {
      if (part->sort == variable->sort) {
        own.premises.facts.push_back(motive_at(theory, argument, {part}));
      }
    }
    argument.cases.push_back(
        {.rule = theory.calculus.grammar.productions[id].name, .statement = own.as_fact()});
  }
  return argument;
}

}  // namespace fand::deduction
