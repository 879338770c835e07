#pragma once

#include "oracle/deduction/goal.h"

// The lemmas that a person would state without thinking. Each still has to be proved.

namespace fand::deduction {

// A judgment whose rules have frames, said again with a congruence rule for each form of frame.
struct Inside {
  std::size_t judgment = 0;
  std::size_t relation = 0;
  Clause plugging;                  // The new relation is closed under frames.
  Clause inclusion;                 // So the judgment gives it.
  std::vector<Clause> congruences;  // Of the judgment itself.
};

// Adds the relations to the theory.
std::vector<Inside> add_insides(logic::Theory& theory);

// That what `values` holds of takes no step, for each judgment on one term that the steps ask.
std::vector<Clause> values_are_final(logic::Theory& theory, std::size_t steps);
// That what is in the hole of a checked term is checked too.
std::vector<Clause> holes_are_checked(logic::Theory& theory);

// With each negated premise as an alternative to the conclusion, which is stronger.
Clause with_negations_moved(Clause statement);
// With a variable in place of each empty context.
Clause with_any_contexts(logic::Theory& theory, Clause statement);

}  // namespace fand::deduction
