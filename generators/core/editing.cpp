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

namespace {

bool keeps_names_apart(const Grammar& grammar, Term term, SortId sort, Scope& bound, Scope& free) {
  if (term->constructor == kName) {
    const auto is_it = [&](const ScopedName& other) {
      return other.name->level() == term->level();
    };
    if (const auto binder = std::find_if(bound.rbegin(), bound.rend(), is_it);
        binder != bound.rend()) {
      return binder->sort == sort;
    }
    const auto met = std::ranges::find_if(free, is_it);
    return (met != free.end() ? *met : free.emplace_back(ScopedName{sort, term})).sort == sort;
  }
  if (term->is_leaf() || term->highest == 0) {
    return true;
  }
  check_stack();
  const Production& production = grammar.productions[term->constructor];
  bool is_right = true;
  for (std::size_t place = 0; is_right && place < term->arity; ++place) {
    const std::size_t outer = bound.size();
    for (std::size_t binder = 0; (production.scopes[place] >> binder) != 0; ++binder) {
      if (production.binds_in(binder, place)) {
        bound.push_back({production.places[binder], term->child(binder)});
      }
    }
    is_right =
        production.binds_at(place) ||
        keeps_names_apart(grammar, term->child(place), production.places[place], bound, free);
    bound.resize(outer);
  }
  return is_right;
}

}  // namespace

bool keeps_names_apart(const Grammar& grammar, Terms terms, std::span<const SortId> sorts) {
  Scope bound;
  Scope free;
  return std::ranges::count(grammar.sorts, std::optional(kName), &Sort::leaf) < 2 ||
         std::ranges::equal(
             terms, sorts,
             [&](Term term, SortId sort) {
               return keeps_names_apart(grammar, term, sort, bound, free);
             });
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
