// What follows from a goal's hypotheses with no choice.

#include <algorithm>

#include "checker/logic/equations.h"
#include "oracle/deduction/cases.h"

namespace fand::deduction {

void CaseSearch::saturate(Goal& goal) {
  while (!goal.is_closed && setting_.work < last_work_ &&
         (rewrite(goal) || invert_if_forced(goal) || contradict(goal) || apply_forwards(goal))) {
    setting_.work += goal.hypotheses.size();
  }
}

bool CaseSearch::rewrite(Goal& goal) {
  const auto is_equation = [](const Hypothesis& each) {
    return each.fact.kind == Fact::Kind::Equal;
  };
  Step step{Step::Kind::Rewrite};
  std::vector<Fact> equations;
  for (const Hypothesis& hypothesis : goal.hypotheses) {
    if (is_equation(hypothesis)) {
      step.hypotheses.push_back(hypothesis.number);
      equations.push_back(hypothesis.fact);
    }
  }
  const logic::Solution solution = logic::solve(
      equations, [&](const Expr& variable) { return logic::is_among(variable, goal.variables); });
  if (solution.clash) {
    goal.steps.push_back({.kind = Step::Kind::Clash, .facts = {*solution.clash}});
    return goal.is_closed = true;
  }
  const auto is_unchanged = [](const Fact& one, const Fact& other) {
    return logic::same(one.terms, other.terms);
  };
  if (solution.values.empty() && std::ranges::equal(equations, solution.rest, is_unchanged)) {
    return false;
  }
  for (const Expr& variable : goal.variables) {
    if (const auto value = solution.values.find(variable->index); value != solution.values.end()) {
      step.facts.push_back(logic::equation(variable, value->second));
    }
  }
  step.defined = step.facts.size();
  logic::append(step.facts, solution.rest);
  std::erase_if(goal.hypotheses, is_equation);
  substitute(goal, solution.values);
  step.arms.push_back(assume(goal, {{}, solution.rest}, 0));
  goal.steps.push_back(std::move(step));
  return true;
}

// A hypothesis that no rule gives goes first. One that a single rule gives must have some form for
// that rule to take apart, unless it cannot come back.
bool CaseSearch::invert_if_forced(Goal& goal) {
  constexpr int kMostGenerations = 8;
  std::optional<std::size_t> chosen;
  for (std::size_t place = 0; place < goal.hypotheses.size(); ++place) {
    const auto& [number, fact, generation, is_spent] = goal.hypotheses[place];
    const bool has_rules = fact.kind == Fact::Kind::Holds &&
                           theory_.relations[fact.relation].role != logic::Relation::Role::Less;
    if (is_spent || (!has_rules && fact.kind != Fact::Kind::Or)) {
      continue;
    }
    const std::size_t cases = has_rules ? rules_for(fact).size() : fact.blocks.size();
    if (cases == 0) {
      chosen = place;
      break;
    }
    chosen = cases == 1 && !chosen && generation < kMostGenerations ? place : chosen;
  }
  if (!chosen) {
    return false;
  }
  Move move = cases_of(goal, *chosen);
  Script steps = std::move(goal.steps);
  steps.push_back(std::move(move.step));
  goal = move.goals.empty() ? Goal{.is_closed = true} : std::move(move.goals[0]);
  goal.steps = std::move(steps);
  return true;
}

bool CaseSearch::contradict(Goal& goal) {
  constexpr int kDepth = 4;
  for (const Hypothesis& hypothesis : goal.hypotheses) {
    if (hypothesis.fact.kind != Fact::Kind::Not) {
      continue;
    }
    if (std::optional<Evidence> evidence =
            Chaining(setting_, goal, nullptr).prove(hypothesis.fact.blocks[0], kDepth)) {
      goal.steps.push_back({.kind = Step::Kind::Absurd,
                            .evidence = {{.kind = Evidence::Kind::Hypothesis,
                                          .index = hypothesis.number,
                                          .parts = {std::move(*evidence)}}}});
      return goal.is_closed = true;
    }
  }
  return false;
}

bool CaseSearch::apply_forwards(Goal& goal) {
  constexpr std::size_t kMostApplied = 24;
  if (goal.applied.size() >= kMostApplied) {
    return false;
  }
  for (std::size_t place = 0; place < goal.hypotheses.size(); ++place) {
    const Hypothesis& own = goal.hypotheses[place];
    if (own.fact.kind == Fact::Kind::Implies &&
        apply(goal, {{}, own.fact.blocks[0], own.fact.blocks[1]},
              {Evidence::Kind::Hypothesis, own.number}, 2 * own.number)) {
      return true;
    }
  }
  return std::ranges::any_of(setting_.usable, [&](std::size_t number) {
    const Lemma& lemma = setting_.lemmas[number];
    return lemma.use != Lemma::Use::Backwards &&
           apply(goal, lemma.statement, {Evidence::Kind::Lemma, number}, 2 * number + 1);
  });
}

// A clause is applied a few times at most, since it may give its own premises again.
bool CaseSearch::apply(Goal& goal, const Clause& clause, const Evidence& use, std::size_t key) {
  constexpr int kGenerationsPerLemma = 4;
  constexpr std::ptrdiff_t kMostUses = 6;
  std::optional<std::pair<Evidence, Exprs>> way;
  const auto consider = [&](Evidence evidence, const Exprs& terms) {
    const auto is_the_same = [&](const auto& done) {
      return done.first == key && logic::same(done.second, terms);
    };
    if (!way && std::ranges::none_of(goal.applied, is_the_same)) {
      way.emplace(std::move(evidence), terms);
    }
  };
  if (std::ranges::count(goal.applied, key, &std::pair<std::size_t, Exprs>::first) < kMostUses) {
    chaining_for(goal).meet(clause, use, consider);
  }
  if (!way) {
    return false;
  }
  logic::Assignment values;
  for (std::size_t place = 0; place < way->second.size(); ++place) {
    values[clause.premises.variables[place]->index] = way->second[place];
  }
  goal.applied.emplace_back(key, way->second);
  const int generation = use.kind == Evidence::Kind::Lemma ? kGenerationsPerLemma : 0;
  Step step{.kind = Step::Kind::Obtain,
            .arms = {assume(goal, clause.conclusion, generation, values)},
            .evidence = {std::move(way->first)}};
  goal.steps.push_back(std::move(step));
  return true;
}

}  // namespace fand::deduction
