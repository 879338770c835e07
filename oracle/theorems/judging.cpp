// How the examiner judges a case that it has made.

#include <algorithm>

#include "checker/notation/printer.h"
#include "generators/rapidcheck/generators.h"
#include "oracle/campaign/options.h"
#include "oracle/theorems/examiner.h"

namespace fand {
namespace {

constexpr std::uint64_t kStepsPerGlance = 20'000;

}  // namespace

bool asks_declarative(const Calculus& calculus, const Proposition& proposition) {
  return std::ranges::any_of(spec::judgments_asked(*proposition.lines), [&](JudgmentId id) {
    return calculus.judgments[id].leads_to_unifying;
  });
}

// One costly case in a million should not leave a theorem undecided, so it gets a second try with
// many more steps. Once that has been in vain, the theorem is undecided anyway.
Trial Examiner::try_out(const Proposition& proposition, const Values& values, std::size_t most_ways,
                        bool is_sample) {
  const auto attempt = [&](Solver& solver) {
    return is_sample ? solver.sample_ways(proposition, values, most_ways)
                     : solver.try_out(proposition, values, most_ways);
  };
  judge_.clear();
  try {
    return attempt(judge_);
  } catch (const Error& error) {
    if (is_glancing_ || error.diagnostic.code != Code::StepLimit || most_ways > kInstancesPerCase ||
        asks_declarative(judge_.calculus(), proposition) ||
        !exhausting_.insert(&proposition).second) {
      throw;
    }
  }
  SearchOptions patient = judge_.options();
  patient.steps = std::max(patient.steps, Limits().steps);
  Solver solver(judge_.calculus(), judge_.store(), patient);
  const Trial trial = attempt(solver);
  if (trial.counterexample) {
    throw_step_limit("the search", judge_.options().steps);  // It could not be shrunk or shown.
  }
  exhausting_.erase(&proposition);
  return trial;
}

Examiner::Result Examiner::judge(const Proposition& proposition, const Values& values,
                                 std::size_t most_ways) {
  return result_of(proposition, values, [&] { return try_out(proposition, values, most_ways); });
}

Examiner::Result Examiner::result_of(const Proposition& proposition, const Values& values,
                                     const std::function<Trial()>& attempt) {
  std::ranges::fill(own_uses_, 0);
  try {
    const Trial trial = attempt();
    for (std::size_t serial = 0; trial.instances > 0 && serial < uses.size(); ++serial) {
      uses[serial] += own_uses_[serial];
    }
    std::ranges::move(judge_.assumptions(), std::inserter(assumptions, assumptions.end()));
    ways_ = trial.instances;
    if (trial.counterexample) {
      return Result::Fails;
    }
    return trial.instances > 0 ? Result::Holds : Result::Unmet;
  } catch (const Error& error) {
    if (error.diagnostic.status != Status::Undecided) {
      throw;
    }
    if (is_glancing_ &&
        (error.diagnostic.code == Code::StepLimit || error.diagnostic.code == Code::TooDeep)) {
      return Result::Slow;
    }
    doubt = error.diagnostic.message + ", for";
    for (std::size_t i = 0; i < values.size(); ++i) {
      doubt += (i == 0 ? " " : "; ") + proposition.variables[i].name + " = " +
               print(workshop_.calculus().grammar, values[i], kBrief);
    }
    return Result::Undecided;
  }
}

// A search for ever more ways may never end, and then the first few must do.
Examiner::Result Examiner::judge_fully(const Proposition& proposition, const Values& values) {
  const Result of_few = judge(proposition, values, kInstancesPerCase);
  if (of_few != Result::Holds || ways_ < kInstancesPerCase) {
    left_a_gap = of_few == Result::Undecided;
    return of_few;
  }
  const Result of_many = judge(proposition, values, kMostWays);
  left_a_gap = of_many == Result::Undecided || ways_ == kMostWays;
  return of_many == Result::Fails || of_many == Result::Slow ? of_many : of_few;
}

// A random case is a sample of the ways to meet the premises too, and of a large one there may be
// so many that a second is slow to come.
Examiner::Result Examiner::judge_case(const Theorem& theorem, std::uint64_t index, bool is_glance) {
  const Proposition& proposition = theorem.parts[part_of_case(theorem, index)];
  left_a_gap = false;
  if (values_.size() != proposition.variables.size()) {
    return Result::Unmade;
  }
  const bool may_be_cut_short = theorem.may_diverge && steps_per_case_ == kStepsPerCase;
  is_glancing_ = is_glance || theorem.may_diverge;
  judge_.limit_steps(is_glance || may_be_cut_short ? kStepsPerGlance : steps_per_case_);
  const bool is_sample =
      index >= kFirstHuntedCase || index / theorem.parts.size() % kCycle == kCycle - 1;
  const Result result = is_exhaustive_case(index)
                            ? judge_fully(proposition, values_)
                            : result_of(proposition, values_, [&] {
                                return try_out(proposition, values_, kInstancesPerCase, is_sample);
                              });
  is_glancing_ = false;
  judge_.limit_steps(steps_per_case_);
  const bool is_last_try = may_be_cut_short || (theorem.may_diverge && !is_glance);
  return result == Result::Slow && is_last_try ? Result::Diverges : result;
}

}  // namespace fand
