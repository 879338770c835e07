#pragma once

#include <iosfwd>

#include <rapidcheck/Gen.h>
#include <rapidcheck/Random.h>

#include "generators/shrinking.h"

// RapidCheck generators for any calculus. Their samples live in the workshop's store until it is
// cleared. A sample is empty if none could be made, and shrinks only to others of its kind.

namespace fand {

// How many ways to meet a proposition's premises are tried for one case.
constexpr std::size_t kInstancesPerCase = 8;

struct Sample {
  const Grammar* grammar = nullptr;
  Values terms;
};

std::ostream& operator<<(std::ostream& stream, const Sample& sample);

namespace gen {

// A closed, well-typed program.
rc::Gen<Sample> program(Workshop& workshop);
// One for testing a compiler. Only variants of F& have any that are not just programs.
rc::Gen<Sample> workload(Workshop& workshop);
// A small change to one, which the calculus rejects.
rc::Gen<Sample> near_miss(Workshop& workshop);
// Values for a proposition's variables. They shrink freely, and need not meet its premises.
rc::Gen<Sample> case_for(Workshop& workshop, const Proposition& proposition);

// These are for variants of F&. Each gives a well-formed context, and then well-formed types in it.
rc::Gen<Sample> type(Workshop& workshop);
// Three types, each a subtype of the next.
rc::Gen<Sample> subtype_chain(Workshop& workshop);
rc::Gen<Sample> disjoint_pair(Workshop& workshop);
// Two types that are not disjoint, but would be without one component.
rc::Gen<Sample> overlapping_pair(Workshop& workshop);

// The ways to shrink given values of a proposition's variables.
rc::Shrinkable<Sample> shrinkable_case(Workshop& workshop, const Proposition& proposition,
                                       Values values);
// The same for a closed, well-typed program.
rc::Shrinkable<Sample> shrinkable_program(Workshop& workshop, Term program);

// The source of randomness for the sample with this number.
rc::Random random_for(std::uint64_t seed, std::uint64_t index);

}  // namespace gen
}  // namespace fand
