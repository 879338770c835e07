#include "oracle/deduction/cases.h"

#include <algorithm>
#include <utility>

#include "checker/base/deep_stack.h"
#include "checker/base/interruption.h"

namespace fand::deduction {
namespace {

constexpr std::uint64_t kWorkPerCase = 300'000;
constexpr std::uint64_t kWorkInAHurry = 10'000;
constexpr int kMostSplits = 14;
constexpr int kPatience = 2;  // For cases on what did not seem to stand in the way.

bool is_settled_by(const Goal& goal, const Fact& question) {
  return std::ranges::any_of(goal.hypotheses, [&](const Hypothesis& hypothesis) {
    const bool denies =
        hypothesis.fact.kind == Fact::Kind::Not && hypothesis.fact.blocks[0].facts.size() == 1;
    const Fact& fact = denies ? hypothesis.fact.blocks[0].facts[0] : hypothesis.fact;
    return fact.kind == question.kind && fact.relation == question.relation &&
           (logic::same(fact.terms, question.terms) ||
            (fact.kind == Fact::Kind::Equal &&
             logic::same({fact.terms[1], fact.terms[0]}, question.terms)));
  });
}

}  // namespace

std::optional<Script> CaseSearch::prove(const Fact& fact) {
  last_work_ = setting_.work + (setting_.work < setting_.hurry_from ? kWorkPerCase : kWorkInAHurry);
  Goal goal{.target = {{}, {fact}}};
  while (goal.target.variables.empty() && goal.target.facts.size() == 1 &&
         goal.target.facts[0].kind == Fact::Kind::Implies) {
    const Fact implication = goal.target.facts[0];
    logic::Assignment renaming;
    Arm arm = assume(goal, implication.blocks[0], 0, renaming);
    goal.steps.push_back({.kind = Step::Kind::Introduce, .arms = {std::move(arm)}});
    goal.target = logic::changed(implication.blocks[1], logic::by(renaming));
  }
  saturate(goal);
  stuck = goal;
  return close(goal, kMostSplits, kPatience) ? std::optional(std::move(goal.steps)) : std::nullopt;
}

Chaining CaseSearch::chaining_for(const Goal& goal) {
  constexpr int kMostRefutations = 2;
  const auto refuter = [this, &goal](const Block& block) { return refute(goal, block); };
  return {setting_, goal, refuting_ < kMostRefutations ? Chaining::Refute(refuter) : nullptr};
}

std::optional<Script> CaseSearch::refute(const Goal& goal, const Block& block) {
  Goal denied{goal.variables, goal.hypotheses, {{}, {logic::disjunction({})}}, goal.applied};
  const std::size_t known = denied.hypotheses.size();
  Arm arm = assume(denied, block, 0);
  denied.steps.push_back({.kind = Step::Kind::Assume, .arms = {std::move(arm)}});
  ++refuting_;
  const Goal shown = stuck;
  const bool has_rules = std::ranges::any_of(
      std::span(denied.hypotheses).subspan(known),
      [](const Hypothesis& each) { return each.fact.kind != Fact::Kind::Equal; });
  saturate(denied);
  const bool holds = close(denied, has_rules ? 2 : 0, 2);
  stuck = shown;
  --refuting_;
  return holds ? std::optional(std::move(denied.steps)) : std::nullopt;
}

CaseSearch::Move CaseSearch::settled(Move move) {
  std::ranges::for_each(move.goals, [&](Goal& goal) { saturate(goal); });
  return move;
}

// Those about what stood in the way; or else the others, if they close some of their cases.
std::vector<CaseSearch::Move> CaseSearch::moves_for(const Goal& goal, const Chaining& chaining,
                                                    bool is_wanted) {
  constexpr int kMostGenerations = 8;
  const auto is_blocked = [&](const Expr& term) {
    return term->is_variable() && chaining.blocked.contains(term->index);
  };
  std::vector<Move> moves;
  for (std::size_t place = 0; place < goal.hypotheses.size(); ++place) {
    const auto& [number, fact, generation, is_spent] = goal.hypotheses[place];
    const bool has_cases = fact.kind == Fact::Kind::Or ||
                           (fact.kind == Fact::Kind::Holds &&
                            theory_.relations[fact.relation].role != logic::Relation::Role::Less);
    if (is_spent || !has_cases || generation >= kMostGenerations ||
        logic::has(fact, is_blocked) != is_wanted) {
      continue;
    }
    if (Move move = settled(cases_of(goal, place)); is_wanted || fact.kind == Fact::Kind::Or ||
                                                    move.open() < move.goals.size() ||
                                                    move.open() <= 2) {
      moves.push_back(std::move(move));
    }
  }
  const auto question = std::ranges::find_if(
      chaining.questions, [&](const Fact& each) { return !is_settled_by(goal, each); });
  if (is_wanted && question != chaining.questions.end()) {
    moves.push_back(settled(decision(goal, *question)));
  }
  for (const Expr& variable : is_wanted&& moves.empty() ? goal.variables : Exprs()) {
    if (is_blocked(variable)) {
      moves.push_back(settled(forms_of(goal, variable)));
    }
  }
  // A disjunction is what an induction hypothesis gives, and it is there to be used.
  std::ranges::stable_sort(moves, {}, [](const Move& move) {
    return std::pair(
        move.step.kind == Step::Kind::Split ? std::min<std::size_t>(move.open(), 2) : move.open(),
        move.step.kind != Step::Kind::Split);
  });
  return moves;
}

// If it closes all the cases of the move, their steps become the goal's.
bool CaseSearch::take(Goal& goal, Move& move, int depth, int patience) {
  const Goal* last = nullptr;
  bool is_of_use = move.open() <= 1;
  for (Goal& own : move.goals) {
    const bool was_open = !own.is_closed;
    if (last == nullptr && !close(own, depth - 1, patience)) {
      last = &own;
    }
    is_of_use = is_of_use || (was_open && own.is_closed);
  }
  if (last != nullptr) {
    stuck = is_of_use && move.step.kind != Step::Kind::Destruct ? stuck : goal;
    return false;
  }
  if (move.goals.size() == 1) {
    goal.steps.push_back(std::move(move.step));
    logic::append(goal.steps, move.goals[0].steps);
    return true;
  }
  for (std::size_t arm = 0; arm < move.goals.size(); ++arm) {
    move.step.arms[arm].script = std::move(move.goals[arm].steps);
  }
  goal.steps.push_back(std::move(move.step));
  return true;
}

// The goal is saturated.
bool CaseSearch::close(Goal& goal, int depth, int patience) {
  constexpr int kChainDepth = 8;
  check_stack();
  if (goal.is_closed || setting_.work > last_work_ || is_interrupted()) {
    return goal.is_closed;
  }
  Chaining chaining = chaining_for(goal);
  if (std::optional<Evidence> evidence = chaining.prove(goal.target, kChainDepth)) {
    goal.steps.push_back({.kind = Step::Kind::Conclude, .evidence = {std::move(*evidence)}});
    return goal.is_closed = true;
  }
  stuck = goal;
  std::optional<Goal> first;
  for (const bool is_wanted : {true, false}) {
    std::vector<Move> moves = depth > 0 && (is_wanted || patience > 0)
                                  ? moves_for(goal, chaining, is_wanted)
                                  : std::vector<Move>();
    // Any choice but the best takes patience.
    for (std::size_t number = 0; number < std::min<std::size_t>(moves.size(), patience > 0 ? 2 : 1);
         ++number) {
      if (take(goal, moves[number], depth, patience - (is_wanted && number == 0 ? 0 : 1))) {
        return goal.is_closed = true;
      }
      first = first ? first : (is_wanted ? stuck : goal);
    }
  }
  stuck = first.value_or(goal);
  return false;
}

}  // namespace fand::deduction
