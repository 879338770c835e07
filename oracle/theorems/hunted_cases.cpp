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
  return judge_for(pursuit.hunt, theorem, index);
}

Examiner::Result Examiner::judge_for(Hunt& hunt, const Theorem& theorem, std::uint64_t index) {
  const Proposition& proposition = theorem.parts[part_of_case(theorem, index)];
  traits_.clear();
  watcher_ = [this](const Answer& answer) { traits_.note(answer); };
  const Result result = judge_case(theorem, index, true);
  watcher_ = nullptr;
  const bool is_met = result == Result::Holds || result == Result::Fails;
  for (const Term value : is_met ? values_ : Values()) {
    traits_.note_binders(workshop_.calculus().grammar, value);
  }
  if (result == Result::Slow && asks_declarative(workshop_.calculus(), proposition)) {
    hunt.keep_below(values_);
  }
  hunt.learn(values_, is_met ? &traits_ : nullptr, judge_.steps());
  return result;
}

// A counterexample of another shape may be much smaller, and no shrinking leads to it.
std::vector<Values> Examiner::rivals_of(const Theorem& theorem, std::uint64_t index,
                                        const Values& least, Store& kept) {
  constexpr std::size_t kMostRivals = 12;
  constexpr std::size_t kSmallEnough = 5;
  constexpr std::uint64_t kCasesPerNode = 120;
  constexpr std::uint64_t kMostCases = 3000;
  constexpr std::uint64_t kMostSteps = 2'000'000;
  const Calculus& calculus = workshop_.calculus();
  const std::size_t nodes = node_count(vocabulary(), least);
  const HuntPlan plan{.part = part_of_case(theorem, index), .parts = theorem.parts.size()};
  const auto asks_solver = [&](JudgmentId id) {
    return calculus.judgments[id].searches.has_value();
  };
  if (nodes <= kSmallEnough ||
      std::ranges::any_of(spec::judgments_asked(*theorem.parts[plan.part].lines), asks_solver)) {
    return {};
  }
  Pursuit pursuit(calculus, theorem, nodes, plan);
  pursuit.hunt.limit_to(nodes + nodes / 4);
  std::vector<Values> rivals;
  std::uint64_t steps = 0;
  while (pursuit.step < std::min(kCasesPerNode * nodes, kMostCases) &&
         rivals.size() < kMostRivals && steps < kMostSteps) {
    // It starts from the counterexample, whose neighbours are the likeliest to fail.
    workshop_.clear();
    values_ = pursuit.step++ == 0 ? copied(workshop_.store(), least)
                                  : propose(theorem.parts[plan.part], pursuit.hunt);
    if (!values_.empty() && judge_for(pursuit.hunt, theorem, plan.case_at(0)) == Result::Fails) {
      rivals.push_back(copied(kept, values_));
    }
    steps += judge_.steps();
  }
  return rivals;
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
