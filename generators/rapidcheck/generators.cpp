#include "generators/rapidcheck/generators.h"

#include <ostream>

#include <rapidcheck/seq/Create.h>
#include <rapidcheck/seq/Transform.h>
#include <rapidcheck/shrinkable/Create.h>

#include "checker/notation/printer.h"
#include "checker/programs/reader.h"

namespace fand {

std::ostream& operator<<(std::ostream& stream, const Sample& sample) {
  for (const Term& term : sample.terms) {
    stream << (&term == sample.terms.data() ? "" : "; ") << print(*sample.grammar, term);
  }
  return stream;
}

namespace gen {
namespace {

constexpr int kTries = 100;
constexpr int kMostGrowth = 6;

// A limit in the search means only that this try is of no use.
template <typename Work>
auto unless_limited(Workshop& workshop, const Work& work) -> decltype(work()) {
  try {
    return work();
  } catch (const Error& error) {
    if (error.diagnostic.status != Status::Undecided) {
      throw;
    }
    workshop.solver().clear();
    return {};
  }
}

rc::Shrinkable<Sample> shrinkable(Workshop& workshop, Values values, const Kind& kind) {
  const Grammar* grammar = &workshop.calculus().grammar;
  return rc::shrinkable::shrinkRecur(
      Sample{grammar, std::move(values)}, [&workshop, grammar, kind](const Sample& sample) {
        std::vector<Values> versions = unless_limited(workshop, [&] {
          workshop.reseed(0);
          return sample.terms.empty()
                     ? std::vector<Values>()
                     : smaller_versions(workshop, sample.terms, kind.derivations(sample.terms));
        });
        auto accepted = rc::seq::filter(
            rc::seq::fromContainer(std::move(versions)), [&workshop, kind](const Values& version) {
              workshop.solver().clear();
              return unless_limited(workshop, [&] { return kind.accepts(version); });
            });
        return rc::seq::map(std::move(accepted), [grammar](Values&& version) {
          return Sample{grammar, std::move(version)};
        });
      });
}

const Answer* typing_of(Workshop& workshop, const Values& program) {
  const JudgmentId check = checking_judgment(workshop.calculus());
  const std::vector<Term> inputs =
      with_empty_contexts(workshop.calculus(), workshop.store(), check, program);
  return workshop.solver().first(workshop.solver().goal(check, inputs, 1));
}

Kind well_typed(Workshop& workshop) {
  return {[&](const Values& program) { return typing_of(workshop, program) != nullptr; },
          [&](const Values& program) { return std::vector{typing_of(workshop, program)}; }};
}

Kind cases_of(Workshop& workshop, const Proposition& proposition) {
  if (proposition.given_premises) {
    return {};
  }
  return {.derivations = [&](const Values& values) {
    const Trial trial = workshop.solver().try_out(proposition, values, kInstancesPerCase);
    std::vector<const Answer*> answers = trial.counterexample.value_or(Attempt()).premises;
    std::erase(answers, nullptr);
    return answers;
  }};
}

}  // namespace

rc::Gen<Sample> generator(Workshop& workshop, Kind kind, int tries,
                          std::function<Values(int)> make) {
  return [&workshop, tries, kind = std::move(kind), make = std::move(make)](
             const rc::Random& source, int size) {
    rc::Random random = source;
    Values values;
    for (int tried = 0; tried < tries && values.empty(); ++tried) {
      workshop.reseed(random.next());
      values = unless_limited(workshop, [&] {
        // The size may be less than any sample has.
        Values made = make(std::max(size, 1) + std::min(tried / 2, kMostGrowth));
        return std::ranges::count(made, nullptr) == 0 && kind.accepts(made) ? made : Values();
      });
    }
    return shrinkable(workshop, std::move(values), kind);
  };
}

rc::Gen<Sample> program(Workshop& workshop) {
  return generator(workshop, well_typed(workshop), 2 * kMostGrowth,
                   [&](int size) { return Values{workshop.program(size)}; });
}

rc::Gen<Sample> workload(Workshop& workshop) {
  return generator(workshop, well_typed(workshop), kTries,
                   [&](int size) { return Values{workshop.workload(size)}; });
}

rc::Gen<Sample> near_miss(Workshop& workshop) {
  const Kind rejected{
      [&](const Values& program) { return typing_of(workshop, program) == nullptr; }};
  return generator(workshop, rejected, kTries,
                   [&](int size) { return Values{workshop.near_miss(size)}; });
}

rc::Gen<Sample> case_for(Workshop& workshop, const Proposition& proposition) {
  return generator(workshop, cases_of(workshop, proposition), 2 * kMostGrowth,
                   [&](int size) { return workshop.case_for(proposition, size); });
}

rc::Shrinkable<Sample> shrinkable_case(Workshop& workshop, const Proposition& proposition,
                                       Values values) {
  return shrinkable(workshop, std::move(values), cases_of(workshop, proposition));
}

rc::Shrinkable<Sample> shrinkable_program(Workshop& workshop, Term program) {
  return shrinkable(workshop, {program}, well_typed(workshop));
}

rc::Random random_for(std::uint64_t seed, std::uint64_t index) {
  return rc::Random(rc::Random::Key{seed, index, 0, 0});
}

}  // namespace gen
}  // namespace fand
