#pragma once

#include "checker/terms/store.h"

// Free variables, substitution and equality up to renaming, for any grammar.

namespace fand {

bool occurs_free(const Grammar& grammar, Level name, Term term);
// The same, and quick on a long context.
bool occurs_free(Store& store, Level name, Term term);

// [replacement/name]term, avoiding capture. A name as the replacement renames every free
// occurrence; any other term replaces the variables of its own sort.
Term substitute(Store& store, Term replacement, Level name, Term term);

// `term` with the binder at `place` changed to `name`, which must not be free in its scope.
// Another binder of the node that has that name gets a new one.
Term rename_binder(Store& store, Term term, std::size_t place, Term name);

// The part of a context that ends in its newest entry with this key, or null.
inline Term newest_entry(Store& store, Term context, Term key) {
  if (key->constructor == kName) {
    return store.contexts().find(context, key->level());
  }
  while (context->arity > 0 && context->child(1) != key) {
    context = context->child(0);
  }
  return context->arity > 0 ? context : nullptr;
}

// The one term that stands for all those equal to this one up to renaming and notes.
Term canonical(Store& store, Term term);

inline bool equal(Store& store, Term left, Term right) {
  const auto form = [&](Term term) {
    return term->canonical != nullptr ? term->canonical : canonical(store, term);
  };
  return left == right || (left->constructor == right->constructor && left->size == right->size &&
                           form(left) == form(right));
}

}  // namespace fand
