// The examiner's cases for a proposition whose premises are declarative. A search for their
// derivation may have no end, so most cases are made as derivations.

#include <rapidcheck/seq/Transform.h>
// This header needs the one above.
#include <rapidcheck/shrinkable/Operations.h>

#include "generators/rapidcheck/generators.h"
#include "oracle/theorems/examiner.h"

namespace fand {
namespace {

Values variables_in(const Proposition& proposition, const unification::Solution& way) {
  return {way.values.begin(), way.values.begin() + std::ssize(proposition.variables)};
}

// Of the ways to meet the premises with these values that a short search finds, one that breaks the
// conclusions, or else the first.
std::optional<unification::Solution> best_way(Solver& solver, const Proposition& proposition,
                                              const Values& values) {
  constexpr std::size_t kOffers = 3 * kInstancesPerCase;
  std::optional<unification::Solution> best;
  std::size_t offers = 0;
  try {
    unification::Narrowing narrowing(solver.host());
    narrowing.believes_algorithms = false;
    narrowing.satisfy(*proposition.lines, proposition.premises(), values, [&](const auto& way) {
      best = best.value_or(way);
      const bool breaks = solver.try_way(proposition, way).counterexample.has_value();
      if (breaks) {
        best = way;
      }
      return breaks || ++offers == kOffers ||
             proposition.given_premises->variables.size() == values.size();
    });
  } catch (const Error& error) {
    if (error.diagnostic.status != Status::Undecided) {
      throw;
    }
  }
  return best;
}

}  // namespace

// A few are the exhaustive cases, if their premises are soon derived.
std::optional<unification::Solution> Examiner::make_way(const Theorem& theorem, std::uint64_t seed,
                                                        std::uint64_t index) {
  constexpr int kTries = 12;
  constexpr std::uint64_t kTurnsPerTuple = 4;
  const Proposition& proposition = theorem.parts[part_of_case(theorem, index)];
  const std::uint64_t number = index % kFirstExhaustiveCase / theorem.parts.size();
  workshop_.clear();
  judge_.clear();
  std::ranges::fill(own_uses_, 0);
  if (index >= kFirstExhaustiveCase && number % kTurnsPerTuple == 0) {
    const std::optional<Values> values = tuple(proposition, number / kTurnsPerTuple);
    hasty_.clear();
    return values ? best_way(hasty_, proposition, *values) : std::nullopt;
  }
  Random random(gen::random_for(seed, index).next());
  for (int tries = 0; tries < kTries; ++tries) {
    try {
      const int size = random.between(1, size_of_case(number / 2));
      if (auto way = random_way(judge_, graph(), random, proposition, size)) {
        return way;
      }
    } catch (const Error& error) {
      if (error.diagnostic.status != Status::Undecided) {
        throw;
      }
    }
    judge_.clear();
  }
  return std::nullopt;
}

Examiner::Result Examiner::examine_way(const Theorem& theorem, std::uint64_t seed,
                                       std::uint64_t index) {
  const Proposition& proposition = theorem.parts[part_of_case(theorem, index)];
  const std::optional<unification::Solution> way = make_way(theorem, seed, index);
  left_a_gap = false;
  if (!way) {
    return Result::Unmade;
  }
  values_ = variables_in(proposition, *way);
  const std::vector<std::uint64_t> making = own_uses_;
  const Result result = result_of(proposition, values_, [&] {
    own_uses_ = making;
    return judge_.try_way(proposition, *way);
  });
  return result == Result::Undecided && theorem.may_diverge ? Result::Diverges : result;
}

// Other cases may shrink further, so some of the first are tried too.
Counterexample Examiner::explain_way(const Theorem& theorem, std::uint64_t seed,
                                     std::uint64_t index) {
  constexpr std::uint64_t kMostCases = 400;
  constexpr std::size_t kSmallEnough = 5;
  constexpr int kMostRivals = 8;
  Counterexample least = shrunk_way(theorem, seed, index);
  const std::size_t nodes_before = least.nodes_before;
  int rivals = 0;
  std::uint64_t steps = 0;
  for (std::uint64_t number = 0; number < kMostCases && least.nodes > kSmallEnough &&
                                 rivals < kMostRivals && steps < steps_per_case_;
       ++number) {
    const std::uint64_t other = number % 2 * kFirstExhaustiveCase +
                                number / 2 * theorem.parts.size() + part_of_case(theorem, index);
    const bool is_rival = examine_way(theorem, 0, other) == Result::Fails &&
                          node_count(vocabulary(), values_) < 2 * least.nodes;
    steps += judge_.steps();
    if (is_rival) {
      ++rivals;
      Counterexample rival = shrunk_way(theorem, 0, other);
      if (rival.nodes < least.nodes) {
        least = std::move(rival);
      }
    }
  }
  least.index = index;
  least.nodes_before = nodes_before;
  return least;
}

// A smaller case has no derivation yet, and the search for one gets few steps, as do all those
// searches together.
Counterexample Examiner::shrunk_way(const Theorem& theorem, std::uint64_t seed,
                                    std::uint64_t index) {
  constexpr std::uint64_t kShare = 32;
  constexpr std::uint64_t kCasesInAll = 12;
  const Proposition& proposition = theorem.parts[part_of_case(theorem, index)];
  const unification::Solution way = make_way(theorem, seed, index).value();
  const Values first = variables_in(proposition, way);
  Solver solver(judge_.calculus(), judge_.store(),
                {.steps = judge_.options().steps / kShare, .externals = &externals_});
  std::uint64_t spent = 0;
  const auto still_fails = [&](const Sample& sample) {
    spent += solver.steps();
    solver.clear();
    const auto attempt = [&] {
      return solver.try_out(proposition, sample.terms, kInstancesPerCase);
    };
    return spent / kCasesInAll < judge_.options().steps &&
           result_of(proposition, sample.terms, attempt) == Result::Fails;
  };
  const Values least =
      rc::shrinkable::findLocalMin(gen::shrinkable_case(workshop_, proposition, first), still_fails)
          .first.terms;
  Counterexample counterexample =
      describe_trial(judge_, proposition,
                     least == first ? judge_.try_way(proposition, way)
                                    : judge_.try_out(proposition, least, kInstancesPerCase));
  counterexample.nodes = node_count(workshop_.vocabulary(), least);
  counterexample.nodes_before = node_count(workshop_.vocabulary(), first);
  return counterexample;
}

}  // namespace fand
