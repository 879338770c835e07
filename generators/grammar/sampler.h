#pragma once

#include "generators/grammar/vocabulary.h"
#include "generators/random.h"

namespace fand {

// Random terms of any sort, from the grammar alone. They are well scoped, and nothing more.
class Sampler {
 public:
  Sampler(const Vocabulary& vocabulary, Random& random)
      : vocabulary_(vocabulary), random_(random) {}

  // A term of about `size` nodes. Null if the sort has none, or none in this scope.
  // A context adds the names that it declares to `scope`.
  Term term(SortId sort, Scope& scope, int size);

  // A small change at a random place: another subterm, a new one, or two children swapped.
  // `donors` are terms from which a subterm may be borrowed.
  Term mutate(Term term, SortId sort, const Scope& scope, const std::vector<Term>& donors);

 private:
  Term leaf(SortId sort, const Scope& scope);
  Term node(ConstructorId constructor, Scope& scope, int size);
  Term context(SortId sort, Scope& scope, int size);
  Term replacement(Term original, SortId sort, Scope& scope, const std::vector<Term>& donors);

  const Vocabulary& vocabulary_;
  Random& random_;
};

// Adds the binders among `children` that reach one place of the production.
void add_binders(const Production& production, Terms children, std::size_t place, Scope& scope);

// `scope` as it is at one place of `term`, with the binders that reach there.
Scope scope_at(const Store& store, Term term, std::size_t place, Scope scope);

// Whether all of the term's free names are in the scope.
bool is_in_scope(const Store& store, Term term, const Scope& scope);

Term with_child(Store& store, Term term, std::size_t place, Term child);

Term replace_all(Store& store, Term term, Term old, Term replacement);

// The distinct subterms of a sort, outermost first.
std::vector<Term> subterms(const Store& store, Term term, SortId sort);

}  // namespace fand
