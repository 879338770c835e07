#pragma once

#include "checker/logic/theory.h"
#include "oracle/deduction/scripts.h"

namespace fand::deduction {

struct Hypothesis {
  std::size_t number = 0;
  Fact fact;
  int generation = 0;     // How many inversions and lemmas it has come through.
  bool is_spent = false;  // Its cases have been taken.
};

// What is left to prove in one case.
struct Goal {
  Exprs variables;
  std::vector<Hypothesis> hypotheses;
  Block target;
  // The lemmas and hypotheses that have been applied forwards, each with its terms.
  std::vector<std::pair<std::size_t, Exprs>> applied;
  Script steps;  // Since the case began.
  bool is_closed = false;
};

// What is common to all the goals of a search.
struct Setting {
  logic::Theory& theory;
  std::vector<Lemma> lemmas;
  std::vector<std::size_t> usable;  // The numbers of the lemmas that may be used now.
  std::uint64_t work = 0;
  std::uint64_t hurry_from = 0;  // After this much work, a case gets only a glance.
};

}  // namespace fand::deduction
