#include "checker/engine/failure.h"

#include <algorithm>
#include <tuple>
#include <unordered_set>

namespace fand {
namespace {

std::size_t specificity(const Rule& rule) {
  std::size_t constructors = 0;
  for (const Pattern& input : rule.inputs) {
    for_each_part(input, [&](const Pattern& part) {
      constructors += part.kind == Pattern::Kind::Node ? 1 : 0;
    });
  }
  return constructors;
}

// Whether it failed in matching the conclusion, which may take premises of the loader's.
bool lies_in_conclusion(const Attempt& attempt) {
  const spec::Rule& rule = *attempt.rule->written;
  const auto so_far = std::span(rule.premises)
                          .first(std::min<std::size_t>(
                              attempt.rule->steps[attempt.step].premise + 1, rule.premises.size()));
  return !so_far.empty() && !rule.name.empty() &&
         std::ranges::all_of(so_far, [&](const spec::Formula& premise) {
           return premise.is_implicit && premise.origin.span == rule.conclusion.origin.span;
         });
}

class Tracer {
 public:
  explicit Tracer(Solver& solver) : solver_(solver) {}

  Failure trace(Goal& root) {
    Failure failure;
    for (Goal* goal = &root; goal != nullptr;) {
      seen_.insert(goal);
      Candidate best = best_candidate(*goal);
      FailedGoal& failed =
          failure.emplace_back(FailedGoal{goal, std::move(best.attempt), best.found});
      find_explanation(failed);
      goal = best.cause;
    }
    return failure;
  }

 private:
  struct Candidate {
    std::optional<Attempt> attempt;
    const Answer* found = nullptr;
    Goal* cause = nullptr;
    std::tuple<bool, bool, std::size_t, std::size_t> merit;
  };

  // Best is a rule that blames a smaller goal of the same judgment; then the one that got
  // furthest; then the most specific. Among rules that all got somewhere the last wins, since
  // special cases are written after the general one.
  Candidate best_candidate(const Goal& goal) {
    Candidate best;
    if (const Judgment& judgment = solver_.calculus().judgments[goal.judgment];
        judgment.helper == spec::Helper::Opaque || judgment.unifies) {
      return best;
    }
    for (const Rule& rule : solver_.calculus().judgments[goal.judgment].rules) {
      std::optional<Attempt> attempt = solver_.attempt(rule, goal);
      if (!attempt || lies_in_conclusion(*attempt)) {
        continue;
      }
      Candidate candidate = assess(std::move(*attempt), goal);
      const bool got_somewhere = std::get<2>(candidate.merit) > 0;
      if (!best.attempt || candidate.merit > best.merit ||
          (candidate.merit == best.merit && got_somewhere)) {
        best = std::move(candidate);
      }
    }
    return best;
  }

  Candidate assess(Attempt attempt, const Goal& goal) {
    const Step& step = attempt.rule->steps[attempt.step];
    Candidate candidate;
    bool circular = false;
    if (step.asks_judgment()) {
      Goal& asked = solver_.goal_of(step, attempt.slots.data(), goal.demand);
      candidate.found = solver_.first(asked);
      circular = seen_.contains(&asked);
      const bool is_opaque =
          solver_.calculus().judgments[step.judgment].helper == spec::Helper::Opaque;
      candidate.cause = candidate.found == nullptr && !circular && !is_opaque ? &asked : nullptr;
    }
    const bool recursive = candidate.cause != nullptr && step.judgment == goal.judgment;
    candidate.merit = {!circular, recursive, step.premise, specificity(*attempt.rule)};
    candidate.attempt = std::move(attempt);
    return candidate;
  }

  void find_explanation(FailedGoal& failed) {
    const Goal& goal = *failed.goal;
    for (const Explanation& explanation :
         solver_.calculus().judgments[goal.judgment].explanations) {
      if (auto slots = solver_.satisfy(explanation.pattern, goal.inputs())) {
        failed.explanation = &explanation;
        failed.explanation_slots = std::move(*slots);
        return;
      }
    }
  }

  Solver& solver_;
  std::unordered_set<const Goal*> seen_;
};

}  // namespace

Failure trace_failure(Solver& solver, Goal& goal) {
  return Tracer(solver).trace(goal);
}

}  // namespace fand
