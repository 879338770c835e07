#pragma once

#include "checker/logic/theory.h"

namespace fand::coq {

// Judgments that ask each other, and that weakening and substitution carry over. They use their
// contexts only to extend them with new names, and in rules for variables.
struct Family {
  // Its one premise is a lookup.
  struct VariableRule {
    std::size_t relation = 0;
    std::size_t number = 0;
  };

  std::vector<SortId> contexts;
  std::set<std::size_t> members;  // With none that holds no names.
  std::vector<VariableRule> variable_rules;
};

// That of the relation and all that it asks. Empty if one of them is of another shape.
std::optional<Family> family_of(const logic::Theory& theory, std::size_t root);

// For each variable of a rule that is a body, the kinds of its names.
std::map<int, std::vector<SortId>> bodies_in(const logic::Scoping& scoping,
                                             const logic::Fact& fact);

}  // namespace fand::coq
