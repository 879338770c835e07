#pragma once

#include "generators/core/vocabulary.h"

// Looking inside terms of any grammar, and changing a part.

namespace fand {

// Adds the binders among `children` that reach one place of the production.
void add_binders(const Production& production, Terms children, std::size_t place, Scope& scope);

// `scope` as it is at one place of `term`, with the binders that reach there.
Scope scope_at(const Store& store, Term term, std::size_t place, Scope scope);

// Whether all of the term's free names are in the scope.
bool is_in_scope(const Store& store, Term term, const Scope& scope);

// Whether no name, free or bound, stands at places of two sorts. No text is such a term.
bool keeps_names_apart(const Grammar& grammar, Terms terms, std::span<const SortId> sorts);

// Into this store, from any with the same grammar, and with no notes. Null stays null.
Term copied(Store& store, Term term);
std::vector<Term> copied(Store& store, std::vector<Term> terms);

Term with_child(Store& store, Term term, std::size_t place, Term child);

Term replace_all(Store& store, Term term, Term old, Term replacement);

// The distinct subterms of a sort, outermost first.
std::vector<Term> subterms(const Store& store, Term term, SortId sort);

}  // namespace fand
