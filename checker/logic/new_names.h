#pragma once

#include "checker/logic/theory.h"

// What a rule's formula says of the names that the rule makes.

namespace fand::logic {

// How a variable gets its value.
struct Provenance {
  std::set<int> may_hold;  // The new names that may be free in it, by their variables' numbers.
  bool is_new_name = false;
  // It may bring names that the rule did not have: it is an input, or a choice, or an output with
  // new names.
  bool brings_names = false;
};

using Provenances = std::map<int, Provenance>;

// A new name that does not outlive its rule becomes "every name from some bound on", and a binder
// of it becomes a body. Any other stays a variable, which is free in nothing that cannot depend on
// it. A rule's conclusion may mention no name of the first kind; a theorem's may.
Clause with_names_new(Theory& theory, const Clause& clause, const Provenances& provenances,
                      bool is_rule);

// That the name is free in the term. Empty if the sorts rule that out.
std::optional<Fact> occurrence(const Scoping& scoping, const Expr& name, const Expr& term);

}  // namespace fand::logic
