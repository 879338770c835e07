#pragma once

#include "checker/export/coq_names.h"

namespace fand::coq {

// Lemmas with their proofs in Coq.
struct Structure {
  std::string text;
  std::vector<logic::Clause> lemmas;  // Those that a search can use, under their names in the text.
};

// Weakening and substitution for each judgment with a context that a theorem assumes. They are not
// searched for: the shape of the rules gives each step.
Structure structure_of(logic::Theory& theory, const Names& names);

}  // namespace fand::coq
