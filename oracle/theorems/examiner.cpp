#include "oracle/theorems/examiner.h"

#include <rapidcheck/seq/Transform.h>
// This header needs the one above.
#include <rapidcheck/shrinkable/Operations.h>

#include "checker/notation/printer.h"
#include "checker/terms/normal_form.h"
#include "generators/enumeration/exhaustive.h"
#include "generators/rapidcheck/generators.h"
#include "oracle/theorems/externals.h"

namespace fand {
namespace {

constexpr std::uint64_t kCycle = 8;
constexpr std::uint64_t kHastySteps = 4000;

// Such a search often has no end, so more steps seldom help it.
bool asks_declarative(const Calculus& calculus, const Proposition& proposition) {
  return std::ranges::any_of(spec::judgments_asked(*proposition.lines), [&](JudgmentId id) {
    return calculus.judgments[id].leads_to_unifying;
  });
}

}  // namespace

int size_of_case(std::uint64_t number) {
  constexpr std::array kSizes{3, 6, 10, 4, 16, 8, 24, 12, 5, 36};
  return std::min(kSizes[number % kSizes.size()],
                  4 + static_cast<int>(std::min<std::uint64_t>(number, 100)));
}

std::uint64_t case_at_turn(const Theorem& theorem, std::uint64_t turn) {
  const std::uint64_t parts = theorem.parts.size();
  const std::uint64_t own = turn / parts;
  if (own % 2 == 0) {
    return kFirstExhaustiveCase + own / 2 * parts + turn % parts;
  }
  const std::uint64_t scoped = own / 2 - own / kCycle;
  return (own % kCycle == kCycle - 1 ? own : scoped + scoped / (kCycle - 1)) * parts + turn % parts;
}

struct Examiner::Sources {
  ExhaustiveEnumerator all;
  Enumerator well_scoped;
  rc::Gen<Sample> generator;
};

Examiner::Examiner(const Calculus& calculus, std::uint64_t steps_per_case)
    : uses(calculus.rule_count),
      externals_(theorem_externals(calculus)),
      workshop_(calculus, &externals_),
      judge_(calculus, workshop_.store(),
             {.steps = steps_per_case, .uses = &uses, .externals = &externals_}),
      hasty_(calculus, workshop_.store(), {.steps = kHastySteps, .externals = &externals_}) {}

Examiner::~Examiner() = default;

Examiner::Sources& Examiner::sources_for(const Proposition& proposition) {
  std::unique_ptr<Sources>& sources = sources_[&proposition];
  if (!sources) {
    const Calculus& calculus = workshop_.calculus();
    std::vector<SortId> sorts(proposition.variables.size());
    std::ranges::transform(proposition.variables, sorts.begin(), &Proposition::Variable::sort);
    sources = std::make_unique<Sources>(Sources{
        {workshop_.vocabulary(), sorts, sample_for(calculus, proposition)},
        {workshop_.vocabulary(), proposition.variables, free_names_of(calculus, proposition)},
        gen::case_for(workshop_, proposition)});
  }
  return *sources;
}

std::optional<Values> Examiner::tuple(const Proposition& proposition, std::uint64_t number) {
  std::optional<Values> values = sources_for(proposition).all.tuple(number);
  for (Term& value : values ? std::span(*values) : std::span<Term>()) {
    value = normalised(workshop_.store(), value);
  }
  return values;
}

Values Examiner::make_case(const Theorem& theorem, std::uint64_t seed, std::uint64_t index) {
  workshop_.clear();
  Sources& sources = sources_for(theorem.parts[part_of_case(theorem, index)]);
  const std::uint64_t number = index % kFirstExhaustiveCase / theorem.parts.size();
  std::optional<Values> values;
  if (index >= kFirstExhaustiveCase) {
    values = sources.all.tuple(number);
  } else if (number % kCycle != kCycle - 1) {
    values = sources.well_scoped.tuple(number - number / kCycle);
  }
  if (!values) {
    values = sources.generator(gen::random_for(seed, index), size_of_case(number / kCycle))
                 .value()
                 .terms;
  }
  Values made = values->empty() ? sources.all.tuple(number).value_or(Values()) : std::move(*values);
  for (Term& value : made) {
    value = normalised(workshop_.store(), value);
  }
  return made;
}

int Examiner::exhaustive_size(const Theorem& theorem, std::uint64_t turns) {
  const std::uint64_t each = turns / theorem.parts.size();
  int size = INT32_MAX;
  for (const Proposition& part : theorem.parts) {
    size = std::min(
        size, part.given_premises ? -1 : sources_for(part).all.size_covered_by((each + 1) / 2));
  }
  return size;
}

std::vector<std::string> Examiner::sampled_literals(const Theorem& theorem) {
  std::vector<std::string> literals;
  for (const Proposition& part : theorem.parts) {
    std::ranges::copy_if(
        sources_for(part).all.sampled_literals(), std::back_inserter(literals),
        [&](const std::string& each) { return std::ranges::count(literals, each) == 0; });
  }
  return literals;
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
    if (error.diagnostic.code != Code::StepLimit || most_ways > kInstancesPerCase ||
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
  try {
    const Trial trial = attempt();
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
  return of_many == Result::Fails ? of_many : of_few;
}

Examiner::Result Examiner::examine(const Theorem& theorem, std::uint64_t seed,
                                   std::uint64_t index) {
  const Proposition& proposition = theorem.parts[part_of_case(theorem, index)];
  left_a_gap = false;
  if (proposition.given_premises) {
    return examine_way(theorem, seed, index);
  }
  const Values values = make_case(theorem, seed, index);
  if (values.size() != proposition.variables.size()) {
    return Result::Unmade;
  }
  if (index >= kFirstExhaustiveCase) {
    return judge_fully(proposition, values);
  }
  // A random case is a sample of the ways to meet the premises too, and of a large one there may
  // be so many that a second is slow to come.
  return result_of(proposition, values, [&] {
    return try_out(proposition, values, kInstancesPerCase,
                   index / theorem.parts.size() % kCycle == kCycle - 1);
  });
}

Counterexample Examiner::explain(const Theorem& theorem, std::uint64_t seed, std::uint64_t index) {
  const Proposition& proposition = theorem.parts[part_of_case(theorem, index)];
  if (proposition.given_premises) {
    return explain_way(theorem, seed, index);
  }
  const Values first = make_case(theorem, seed, index);
  const auto still_fails = [&](const Sample& sample) {
    return judge_fully(proposition, sample.terms) == Result::Fails;
  };
  const Values least =
      rc::shrinkable::findLocalMin(gen::shrinkable_case(workshop_, proposition, first), still_fails)
          .first.terms;
  judge_.clear();
  Counterexample counterexample = describe_counterexample(judge_, proposition, least);
  counterexample.index = index;
  counterexample.nodes = node_count(workshop_.vocabulary(), least);
  counterexample.nodes_before = node_count(workshop_.vocabulary(), first);
  return counterexample;
}

}  // namespace fand
