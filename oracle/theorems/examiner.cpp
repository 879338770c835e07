#include "oracle/theorems/examiner.h"

#include <rapidcheck/seq/Transform.h>
// This header needs the one above.
#include <rapidcheck/shrinkable/Operations.h>

#include "checker/terms/normal_form.h"
#include "generators/enumeration/exhaustive.h"
#include "generators/rapidcheck/generators.h"
#include "oracle/theorems/externals.h"

namespace fand {
namespace {

constexpr std::uint64_t kHastySteps = 4000;

}  // namespace

struct Examiner::Sources {
  ExhaustiveEnumerator all;
  Enumerator well_scoped;
  rc::Gen<Sample> generator;
  std::unique_ptr<Store> store;  // For the values that are given.
  Values fixed;
};

Examiner::Examiner(const Calculus& calculus, std::uint64_t steps_per_case, GivenValues given,
                   bool is_tuned)
    : uses(calculus.rule_count),
      steps_per_case_(steps_per_case),
      given_(std::move(given)),
      own_uses_(calculus.rule_count),
      externals_(theorem_externals(calculus)),
      workshop_(calculus, &externals_, is_tuned),
      traits_(suspect_rules(calculus)),
      judge_(calculus, workshop_.store(),
             {.steps = steps_per_case,
              .uses = &own_uses_,
              .externals = &externals_,
              .watcher = &watcher_}),
      hasty_(calculus, workshop_.store(), {.steps = kHastySteps, .externals = &externals_}) {}

Examiner::~Examiner() = default;

Examiner::Sources& Examiner::sources_for(const Proposition& proposition) {
  std::unique_ptr<Sources>& sources = sources_[&proposition];
  if (!sources) {
    const Calculus& calculus = workshop_.calculus();
    sources = std::make_unique<Sources>(Sources{
        {workshop_.vocabulary(), sorts_of(proposition), sample_for(calculus, proposition)},
        {workshop_.vocabulary(), proposition.variables, free_names_of(calculus, proposition)},
        gen::case_for(workshop_, proposition)});
    if (std::ranges::any_of(proposition.variables, [&](const Proposition::Variable& variable) {
          return given_.contains(variable.name);
        })) {
      sources->store = std::make_unique<Store>(calculus.grammar);
      sources->fixed = terms_of(calculus, *sources->store, proposition, given_);
    }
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

Values Examiner::fixed_values(const Proposition& proposition) {
  return copied(workshop_.store(), sources_for(proposition).fixed);
}

bool Examiner::is_all_given(const Theorem& theorem) {
  return std::ranges::all_of(theorem.parts, [&](const Proposition& part) {
    const Values& fixed = sources_for(part).fixed;
    return !fixed.empty() && std::ranges::count(fixed, nullptr) == 0;
  });
}

// The other values are enumerated at some turns, and made to fit at others.
Values Examiner::make_around(const Proposition& proposition, Values fixed, std::uint64_t seed,
                             std::uint64_t index) {
  if (index < kFirstExhaustiveCase) {
    workshop_.reseed(gen::random_for(seed, index).next());
    if (Values made = workshop_.case_around(proposition, fixed, size_of_case(index));
        !made.empty()) {
      return made;
    }
  }
  const std::optional<Values> others = tuple(proposition, index % kFirstExhaustiveCase);
  for (std::size_t place = 0; others && place < fixed.size(); ++place) {
    fixed[place] = fixed[place] != nullptr ? fixed[place] : (*others)[place];
  }
  return std::ranges::count(fixed, nullptr) == 0 ? fixed : Values();
}

Values Examiner::make_case(const Theorem& theorem, std::uint64_t seed, std::uint64_t index) {
  if (index >= kFirstHuntedCase) {
    return hunted_case(theorem, seed, index);
  }
  workshop_.clear();
  const Proposition& proposition = theorem.parts[part_of_case(theorem, index)];
  Sources& sources = sources_for(proposition);
  if (!sources.fixed.empty()) {
    return make_around(proposition, fixed_values(proposition), seed, index);
  }
  const std::uint64_t number = index % kFirstExhaustiveCase / theorem.parts.size();
  std::optional<Values> values;
  if (index >= kFirstExhaustiveCase) {
    values = sources.all.tuple(number);
  } else if (number % kCycle != kCycle - 1) {
    values = sources.well_scoped.tuple(number - number / kCycle);
  }
  // Hunts make better use of the rules' time, so most random cases are just from the grammar.
  if (!values && workshop_.language() == nullptr && number / kCycle % kCycle != 0 &&
      number % kCycle == kCycle - 1) {
    workshop_.reseed(gen::random_for(seed, index).next());
    values = workshop_.from_grammar(proposition, size_of_case(number / kCycle));
  }
  if (!values) {
    values = sources.generator(gen::random_for(seed, index), size_of_case(number / kCycle))
                 .value()
                 .terms;
  }
  const bool is_usable = !values->empty() && (index >= kFirstExhaustiveCase ||
                                              keeps_names_apart(workshop_.calculus().grammar,
                                                                *values, sorts_of(proposition)));
  Values made = !is_usable ? sources.all.tuple(number).value_or(Values()) : std::move(*values);
  for (Term& value : made) {
    value = normalised(workshop_.store(), value);
  }
  return made;
}

int Examiner::exhaustive_size(const Theorem& theorem, std::uint64_t turns) {
  const std::uint64_t each = turns / theorem.parts.size();
  int size = INT32_MAX;
  for (const Proposition& part : theorem.parts) {
    size = std::min(size, part.given_premises || !sources_for(part).fixed.empty()
                              ? -1
                              : sources_for(part).all.size_covered_by((each + 1) / 2));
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

Examiner::Result Examiner::examine(const Theorem& theorem, std::uint64_t seed,
                                   std::uint64_t index) {
  if (is_derived(theorem, index)) {
    return examine_way(theorem, seed, index);
  }
  values_ = make_case(theorem, seed, index);
  return judge_case(theorem, index, false);
}

Examiner::Result Examiner::glance(const Theorem& theorem, std::uint64_t seed, std::uint64_t index) {
  if (is_derived(theorem, index)) {
    return examine_way(theorem, seed, index);
  }
  values_ = make_case(theorem, seed, index);
  return judge_case(theorem, index, true);
}

Examiner::Result Examiner::settle(const Theorem& theorem, std::uint64_t index,
                                  const Values& values) {
  workshop_.clear();
  values_ = copied(workshop_.store(), values);
  return judge_case(theorem, index, false);
}

bool Examiner::is_derived(const Theorem& theorem, std::uint64_t index) {
  const Proposition& proposition = theorem.parts[part_of_case(theorem, index)];
  return proposition.given_premises && sources_for(proposition).fixed.empty();
}

Counterexample Examiner::explain(const Theorem& theorem, std::uint64_t seed, std::uint64_t index,
                                 const Values& values) {
  if (is_derived(theorem, index)) {
    return explain_way(theorem, seed, index);
  }
  const Proposition& proposition = theorem.parts[part_of_case(theorem, index)];
  workshop_.clear();
  const Values first =
      values.empty() ? make_case(theorem, seed, index) : copied(workshop_.store(), values);
  const Values fixed = fixed_values(proposition);
  // A smaller case that is slow is of no use, unless this one is slow too.
  values_ = first;
  const bool is_hasty = judge_case(theorem, index, true) == Result::Fails;
  const auto fails = [&](const Values& version) {
    values_ = version;
    return keeps_names_apart(workshop_.calculus().grammar, version, sorts_of(proposition)) &&
           (fixed.empty() || std::ranges::equal(fixed, version,
                                                [](Term own, Term other) {
                                                  return own == nullptr || own == other;
                                                })) &&
           judge_case(theorem, kFirstExhaustiveCase + part_of_case(theorem, index), is_hasty) ==
               Result::Fails;
  };
  const auto shrunk = [&](const Values& start) {
    return rc::shrinkable::findLocalMin(gen::shrinkable_case(workshop_, proposition, start),
                                        [&](const Sample& sample) { return fails(sample.terms); })
        .first.terms;
  };
  const auto least_from = [&](const Values& start) {
    Values least = shrunk(start);
    while (const std::optional<Values> better = reworked(workshop_, proposition, least, fails)) {
      least = shrunk(*better);
    }
    return least;
  };
  const std::size_t nodes_before = node_count(workshop_.vocabulary(), first);
  // A hunt clears the workshop.
  Store kept(workshop_.calculus().grammar);
  Values least = copied(kept, least_from(first));
  const auto nodes_of = [&](const Values& version) { return node_count(vocabulary(), version); };
  for (std::size_t before = SIZE_MAX; is_hasty && fixed.empty() && nodes_of(least) < before;) {
    before = nodes_of(least);
    for (const Values& rival : rivals_of(theorem, index, least, kept)) {
      workshop_.clear();
      if (const Values smaller = shrunk(copied(workshop_.store(), rival));
          nodes_of(smaller) < nodes_of(least)) {
        least = copied(kept, least_from(smaller));
      }
    }
  }
  least = copied(workshop_.store(), least);
  judge_.clear();
  Counterexample counterexample = describe_counterexample(judge_, proposition, least);
  counterexample.index = index;
  counterexample.nodes = node_count(workshop_.vocabulary(), least);
  counterexample.nodes_before = nodes_before;
  return counterexample;
}

}  // namespace fand
