#pragma once

#include <iosfwd>

#include <rapidcheck/Gen.h>
#include <rapidcheck/Random.h>

#include "generators/workshop/shrinking.h"

// RapidCheck generators for any calculus. A sample depends only on RapidCheck's seed and size,
// which is about its number of nodes. It lives in the workshop's store until that is cleared, and
// shrinks only to others of its kind.
//
// A sample is empty only if many tries have found none, as for a calculus that rejects nothing.

namespace fand {

// How many ways to meet a proposition's premises are tried for one case.
constexpr std::size_t kInstancesPerCase = 8;

struct Sample {
  const Grammar* grammar = nullptr;
  Values terms;

  // For `rc::gen::unique`, sets and the like. Both must be of one workshop.
  auto operator<=>(const Sample&) const = default;
};

std::ostream& operator<<(std::ostream& stream, const Sample& sample);

namespace gen {

// A closed, well-typed program.
rc::Gen<Sample> program(Workshop& workshop);
// One for testing a compiler. Only a tuned generator has any that are not just programs.
rc::Gen<Sample> workload(Workshop& workshop);
// A small change to one, which the calculus rejects.
rc::Gen<Sample> near_miss(Workshop& workshop);
// Values for a proposition's variables. They shrink freely, and need not meet its premises.
rc::Gen<Sample> case_for(Workshop& workshop, const Proposition& proposition);

// What makes a sample one of its kind, and the derivations that help to shrink it.
struct Kind {
  std::function<bool(const Values&)> accepts = [](const Values&) { return true; };
  std::function<std::vector<const Answer*>(const Values&)> derivations = [](const Values&) {
    return std::vector<const Answer*>();
  };
};

// Calls `make` with the size, up to `tries` times, until it gives terms of the kind.
rc::Gen<Sample> generator(Workshop& workshop, Kind kind, int tries,
                          std::function<Values(int)> make);

// The ways to shrink given values of a proposition's variables.
rc::Shrinkable<Sample> shrinkable_case(Workshop& workshop, const Proposition& proposition,
                                       Values values);
// The same for a closed, well-typed program.
rc::Shrinkable<Sample> shrinkable_program(Workshop& workshop, Term program);

// The source of randomness for the sample with this number.
rc::Random random_for(std::uint64_t seed, std::uint64_t index);

}  // namespace gen
}  // namespace fand
