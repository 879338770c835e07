// The examiner's cases that come from hunts.

#include "generators/rapidcheck/generators.h"
#include "oracle/theorems/examiner.h"

namespace fand {

Pursuit::Pursuit(const Calculus& calculus, const Theorem& theorem, std::uint64_t seed,
                 const HuntPlan& its_plan)
    : plan(its_plan),
      hunt(calculus, theorem.parts[plan.part], gen::random_for(seed, plan.case_at(0)).next()) {}

Values Examiner::propose(const Proposition& proposition, Hunt& hunt) {
  constexpr int kTries = 12;
  for (int tries = 0; tries < kTries; ++tries) {
    workshop_.clear();
    if (Values values = hunt.propose(workshop_, fixed_values(proposition)); !values.empty()) {
      return values;
    }
  }
  return {};
}

// When the hunt has nothing new, its turn goes to an exhaustive case.
Examiner::Result Examiner::glance(const Theorem& theorem, Pursuit& pursuit) {
  const Proposition& proposition = theorem.parts[pursuit.plan.part];
  const std::uint64_t index = pursuit.plan.case_at(pursuit.step++);
  values_ = propose(proposition, pursuit.hunt);
  if (values_.empty()) {
    values_ = make_case(
        theorem, 0,
        kFirstExhaustiveCase + index % kFirstExhaustiveCase % (theorem.parts.size() * 1000));
  }
  traits_.clear();
  watcher_ = [this](const Answer& answer) { traits_.note(answer); };
  const Result result = judge_case(theorem, index, true);
  watcher_ = nullptr;
  for (const Term value : result == Result::Holds ? values_ : Values()) {
    traits_.note_binders(workshop_.calculus().grammar, value);
  }
  if (result == Result::Slow && asks_declarative(workshop_.calculus(), proposition)) {
    pursuit.hunt.keep_below(values_);
  }
  pursuit.hunt.learn(values_, result == Result::Holds ? &traits_ : nullptr, judge_.steps());
  return result;
}

// A counterexample of another shape may be much smaller, and no shrinking leads to it.
bool Examiner::hunt_below(const Theorem& theorem, std::uint64_t index, std::size_t nodes) {
  constexpr std::size_t kSmallEnough = 8;
  constexpr std::uint64_t kCasesPerNode = 150;
  constexpr std::uint64_t kMostCases = 3000;
  const Calculus& calculus = workshop_.calculus();
  const HuntPlan plan{.part = part_of_case(theorem, index), .parts = theorem.parts.size()};
  const auto asks_solver = [&](JudgmentId id) {
    return calculus.judgments[id].searches.has_value();
  };
  if (nodes <= kSmallEnough || asks_declarative(calculus, theorem.parts[plan.part]) ||
      std::ranges::any_of(spec::judgments_asked(*theorem.parts[plan.part].lines), asks_solver)) {
    return false;
  }
  Pursuit pursuit(calculus, theorem, nodes, plan);
  pursuit.hunt.limit_to(nodes + nodes / 4);
  while (pursuit.step < std::min(kCasesPerNode * nodes, kMostCases)) {
    if (glance(theorem, pursuit) == Result::Fails && node_count(vocabulary(), values_) < nodes) {
      return true;
    }
  }
  return false;
}

Values Examiner::hunted_case(const Theorem& theorem, std::uint64_t seed, std::uint64_t index) {
  const auto [plan, step] = hunt_of_case(theorem, index);
  if (theorem.parts[plan.part].given_premises) {
    return {};
  }
  const std::vector<std::uint64_t> earlier_uses = uses;
  for (Pursuit pursuit(workshop_.calculus(), theorem, seed, plan); pursuit.step <= step;) {
    glance(theorem, pursuit);
  }
  uses = earlier_uses;
  return values_;
}

}  // namespace fand
