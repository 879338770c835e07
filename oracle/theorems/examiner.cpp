#include "oracle/theorems/examiner.h"

#include <rapidcheck/seq/Transform.h>
// This header needs the one above.
#include <rapidcheck/shrinkable/Operations.h>

#include "checker/output/derivation_text.h"
#include "generators/enumeration/exhaustive.h"
#include "generators/rapidcheck/generators.h"
#include "oracle/theorems/externals.h"

namespace fand {
namespace {

constexpr std::uint64_t kCycle = 8;
// In which an exhaustive case may meet its premises. There may be no end of them.
constexpr std::size_t kMostWays = 256;
constexpr std::size_t kMostDerivationBytes = std::size_t{4} << 20;

// Small cases come first, and stay common: they are quick, and most faults have small examples.
int size_of_case(std::uint64_t number) {
  constexpr std::array kSizes{3, 6, 10, 4, 16, 8, 24, 12, 5, 36};
  return std::min(kSizes[number % kSizes.size()],
                  4 + static_cast<int>(std::min<std::uint64_t>(number, 100)));
}

std::vector<Derivations::NodeId> add_derivations(Solver& solver, const Attempt& attempt,
                                                 Derivations& derivations) {
  std::vector<Derivations::NodeId> roots;
  for (std::size_t index = 0; index < attempt.step; ++index) {
    const Step& step = attempt.rule->steps[index];
    if (attempt.premises[index] != nullptr && step.is_written()) {
      roots.push_back(derivations.add(*attempt.premises[index]));
    }
  }
  if (const Step& failed = attempt.rule->steps[attempt.step]; failed.asks_judgment()) {
    Goal& goal = solver.goal_of(failed, attempt.slots.data(), 0);
    const Answer* found = solver.first(goal);
    roots.push_back(found != nullptr ? derivations.add(*found)
                                     : derivations.add(trace_failure(solver, goal)));
  }
  return roots;
}

}  // namespace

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
             {.steps = steps_per_case, .uses = &uses, .externals = &externals_}) {}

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
  if (values) {
    return std::move(*values);
  }
  const Values made =
      sources.generator(gen::random_for(seed, index), size_of_case(number / kCycle)).value().terms;
  return made.empty() ? sources.all.tuple(number).value_or(made) : made;
}

int Examiner::exhaustive_size(const Theorem& theorem, std::uint64_t turns) {
  const std::uint64_t each = turns / theorem.parts.size();
  int size = INT32_MAX;
  for (const Proposition& part : theorem.parts) {
    size = std::min(size, sources_for(part).all.size_covered_by((each + 1) / 2));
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
Trial Examiner::try_out(const Proposition& proposition, const Values& values,
                        std::size_t most_ways) {
  judge_.clear();
  try {
    return judge_.try_out(proposition, values, most_ways);
  } catch (const Error& error) {
    if (error.diagnostic.code != Code::StepLimit || most_ways > kInstancesPerCase ||
        !exhausting_.insert(&proposition).second) {
      throw;
    }
  }
  SearchOptions patient = judge_.options();
  patient.steps = std::max(patient.steps, Limits().steps);
  Solver solver(judge_.calculus(), judge_.store(), patient);
  const Trial trial = solver.try_out(proposition, values, most_ways);
  if (trial.counterexample) {
    throw_step_limit("the search", judge_.options().steps);  // It could not be shrunk or shown.
  }
  exhausting_.erase(&proposition);
  return trial;
}

Examiner::Result Examiner::judge(const Proposition& proposition, const Values& values,
                                 std::size_t most_ways) {
  try {
    const Trial trial = try_out(proposition, values, most_ways);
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
  const Values values = make_case(theorem, seed, index);
  left_a_gap = false;
  if (values.size() != proposition.variables.size()) {
    return Result::Unmade;
  }
  return index >= kFirstExhaustiveCase ? judge_fully(proposition, values)
                                       : judge(proposition, values, kInstancesPerCase);
}

Counterexample Examiner::explain(const Theorem& theorem, std::uint64_t seed, std::uint64_t index) {
  const Proposition& proposition = theorem.parts[part_of_case(theorem, index)];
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

Counterexample describe_counterexample(Solver& solver, const Proposition& proposition,
                                       const Values& values) {
  const Calculus& calculus = solver.calculus();
  const Attempt attempt = solver.try_out(proposition, values, kMostWays).counterexample.value();
  Counterexample counterexample{.part = proposition.rule.name};
  std::size_t largest = 120;
  for (const Term value : values) {
    largest = std::max<std::size_t>(largest, value->size);
  }
  // The variables' values are in full, and what follows from them may be cut short.
  Printer printer(calculus.grammar,
                  {.most_nodes = static_cast<std::uint32_t>(largest), .one_scope = true});
  for (std::size_t slot = 0; slot < attempt.slots.size(); ++slot) {
    if (const std::string& name = proposition.rule.slots[slot].name; !name.empty()) {
      counterexample.values.push_back({name, printer.print(attempt.slots[slot])});
    }
  }
  const Step& failed = proposition.rule.steps[attempt.step];
  counterexample.failed =
      print(calculus, statement_of(solver.store(), failed, attempt.slots), printer);
  Derivations derivations(solver);
  const std::vector<Derivations::NodeId> roots = add_derivations(solver, attempt, derivations);
  try {
    for (const Derivations::NodeId root : roots) {
      counterexample.derivations += derivation_text(derivations, root, kMostDerivationBytes);
    }
    counterexample.derivations_json = derivations_json(derivations, roots, kMostDerivationBytes);
  } catch (const Error& error) {
    counterexample.derivations += "(" + error.diagnostic.message + ")\n";
  }
  return counterexample;
}

}  // namespace fand
