#pragma once

#include "checker/rules/calculus.h"
#include "checker/terms/store.h"

// Matching and building the patterns of one rule, whose metavariables are held in `slots`.

namespace fand {

// A binder that the pattern opens is renamed, if need be, so that it is free in no earlier slot.
bool match_pattern(Store& store, const Pattern& pattern, Term term, Term* slots);

Term build_pattern(Store& store, const Pattern& pattern, const Term* slots);

inline bool match(Store& store, const Pattern& pattern, Term term, Term* slots) {
  return pattern.kind == Pattern::Kind::Any || match_pattern(store, pattern, term, slots);
}

inline Term build(Store& store, const Pattern& pattern, const Term* slots) {
  return pattern.kind == Pattern::Kind::Slot ? slots[pattern.index]
                                             : build_pattern(store, pattern, slots);
}

// Keeps each term whole in the slots from `first_slot`, and matches it against its pattern.
inline bool match_all(Store& store, const std::vector<Pattern>& patterns, const Term* terms,
                      Term* slots, std::size_t first_slot) {
  const std::size_t count = patterns.size();
  for (std::size_t i = 0; i < count; ++i) {
    slots[first_slot + i] = terms[i];
  }
  for (std::size_t i = 0; i < count; ++i) {
    if (!match(store, patterns[i], terms[i], slots)) {
      return false;
    }
  }
  return true;
}

// Like `build`, for a message: metavariables beyond `slots` appear as their names.
Term sketch(Store& store, const Pattern& pattern, Terms slots);

}  // namespace fand
