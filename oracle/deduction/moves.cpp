// The ways to take cases.

#include <algorithm>

#include "checker/logic/equations.h"
#include "oracle/deduction/cases.h"

namespace fand::deduction {
namespace {

Goal without_steps(const Goal& goal) {
  return {goal.variables, goal.hypotheses, goal.target, goal.applied};
}

}  // namespace

void substitute(Goal& goal, const logic::Assignment& values) {
  const logic::Change change = logic::by(values);
  std::erase_if(goal.variables,
                [&](const Expr& variable) { return values.contains(variable->index); });
  for (Hypothesis& hypothesis : goal.hypotheses) {
    hypothesis.fact = logic::changed(std::move(hypothesis.fact), change);
  }
  for (auto& [key, terms] : goal.applied) {
    terms = logic::changed(logic::holds(0, std::move(terms)), change).terms;
  }
  goal.target = logic::changed(std::move(goal.target), change);
}

std::size_t CaseSearch::Move::open() const {
  return std::ranges::count(goals, false, &Goal::is_closed);
}

Arm CaseSearch::assume(Goal& goal, const Block& block, int generation,
                       logic::Assignment& renaming) {
  Arm arm{theory_.variables.renewed(block.variables, renaming)};
  logic::append(goal.variables, arm.variables);
  for (const Fact& fact : block.facts) {
    arm.hypotheses.push_back(++hypotheses_);
    goal.hypotheses.push_back({hypotheses_, logic::changed(fact, logic::by(renaming)), generation});
  }
  return arm;
}

Arm CaseSearch::assume(Goal& goal, const Block& block, int generation) {
  logic::Assignment renaming;
  return assume(goal, block, generation, renaming);
}

std::vector<std::size_t> CaseSearch::rules_for(const Fact& fact) const {
  const std::vector<Clause>& rules = theory_.relations[fact.relation].rules;
  std::vector<std::size_t> fitting;
  for (std::size_t number = 0; number < rules.size(); ++number) {
    if (!logic::clash(fact.terms, rules[number].head())) {
      fitting.push_back(number);
    }
  }
  return fitting;
}

CaseSearch::Move CaseSearch::cases_of(const Goal& goal, std::size_t place) {
  const Hypothesis& hypothesis = goal.hypotheses[place];
  const Fact& fact = hypothesis.fact;
  const bool splits = fact.kind == Fact::Kind::Or;
  Move move{{splits ? Step::Kind::Split : Step::Kind::Invert, {hypothesis.number}, {fact}}};
  std::vector<Block> cases = fact.blocks;
  move.step.rules = splits ? std::vector<std::size_t>() : rules_for(fact);
  for (const std::size_t number : move.step.rules) {
    cases.push_back(logic::instance_of(theory_.variables,
                                       theory_.relations[fact.relation].rules[number], fact.terms));
  }
  for (const Block& block : cases) {
    Goal& own = move.goals.emplace_back(without_steps(goal));
    own.hypotheses[place].is_spent = true;
    move.step.arms.push_back(assume(own, block, hypothesis.generation + (splits ? 0 : 1)));
  }
  return move;
}

CaseSearch::Move CaseSearch::forms_of(const Goal& goal, const Expr& variable) {
  Move move{{.kind = Step::Kind::Destruct, .variable = variable}};
  for (const ConstructorId id : theory_.scoping.constructors(variable->sort)) {
    const Expr node = theory_.any_node(id);
    Goal& own = move.goals.emplace_back(without_steps(goal));
    substitute(own, {{variable->index, node}});
    logic::append(own.variables, node->parts);
    move.step.arms.push_back({node->parts});
  }
  return move;
}

CaseSearch::Move CaseSearch::decision(const Goal& goal, const Fact& question) {
  Move move{{.kind = Step::Kind::Decide, .facts = {question}}};
  for (const Fact& answer : {question, logic::negation(question)}) {
    move.step.arms.push_back(
        assume(move.goals.emplace_back(without_steps(goal)), {{}, {answer}}, 0));
  }
  return move;
}

}  // namespace fand::deduction
