#include "generators/core/editing.h"

#include <algorithm>
#include <array>

#include "checker/base/deep_stack.h"

namespace fand {

void add_binders(const Production& production, Terms children, std::size_t place, Scope& scope) {
  for (std::size_t binder = 0; binder < production.places.size(); ++binder) {
    if (production.binds_in(binder, place)) {
      scope.push_back({production.places[binder], children[binder]});
    }
  }
}

Scope scope_at(const Store& store, Term term, std::size_t place, Scope scope) {
  Scope bound;
  add_binders(store.production(term), term->children(), place, bound);
  for (const ScopedName& binder : bound) {
    // A binder hides a name of another sort too.
    std::erase_if(scope, [&](const ScopedName& outer) {
      return outer.sort != binder.sort && outer.name->level() == binder.name->level();
    });
    scope.push_back(binder);
  }
  return scope;
}

bool is_in_scope(const Store& store, Term term, const Scope& scope) {
  if (term->lowest_free > term->highest_free) {
    return true;
  }
  const Production& production = store.production(term);
  for (std::size_t place = 0; place < term->arity; ++place) {
    const Term child = term->child(place);
    const auto declares = [&](const ScopedName& each) {
      return each.sort == production.places[place] && each.name->level() == child->level();
    };
    const bool holds = child->constructor == kName
                           ? production.binds_at(place) || std::ranges::any_of(scope, declares)
                           : is_in_scope(store, child, scope_at(store, term, place, scope));
    if (!holds) {
      return false;
    }
  }
  return true;
}

Term copied(Store& store, Term term) {
  if (term == nullptr) {
    return nullptr;
  }
  check_stack();
  std::array<Term, kMostPlaces> children;  // NOLINT(*-member-init): only those set are read.
  const std::size_t arity = term->is_leaf() ? 0 : term->arity;
  for (std::size_t place = 0; place < arity; ++place) {
    children.at(place) = copied(store, term->child(place));
  }
  return store.rebuild(term, Terms(children.data(), arity), nullptr);
}

std::vector<Term> copied(Store& store, std::vector<Term> terms) {
  std::ranges::transform(terms, terms.begin(), [&](Term term) { return copied(store, term); });
  return terms;
}

Term with_child(Store& store, Term term, std::size_t place, Term child) {
  std::array<Term, kMostPlaces> children{};
  std::ranges::copy(term->children(), children.begin());
  children[place] = child;
  return store.make(term->constructor, Terms(children.data(), term->arity));
}

Term replace_all(Store& store, Term term, Term old, Term replacement) {
  if (term == old || term->size <= old->size || term->is_leaf()) {
    return term == old ? replacement : term;
  }
  std::array<Term, kMostPlaces> children{};
  for (std::size_t place = 0; place < term->arity; ++place) {
    children[place] = replace_all(store, term->child(place), old, replacement);
  }
  return store.make(term->constructor, Terms(children.data(), term->arity));
}

std::vector<Term> subterms(const Store& store, Term term, SortId sort) {
  std::vector<Term> all;
  all.reserve(std::min(term->size, 256U));
  all.push_back(term);
  for (std::size_t next = 0; next < all.size(); ++next) {
    for (const Term child : all[next]->children()) {
      if (!child->is_leaf() && std::ranges::find(all, child) == all.end()) {
        all.push_back(child);
      }
    }
  }
  std::erase_if(all, [&](Term each) { return store.production(each).sort != sort; });
  return all;
}

}  // namespace fand
