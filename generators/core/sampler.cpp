#include "generators/core/sampler.h"

#include <algorithm>
#include <array>

namespace fand {

Term Sampler::term(SortId sort, Scope& scope, int size) {
  if (vocabulary_.grammar().sorts[sort].leaf) {
    return leaf(sort, scope);
  }
  if (vocabulary_.is_context(sort)) {
    return context(sort, scope, size);
  }
  // Below zero, the size counts how far a sort with no small terms has overrun it.
  constexpr int kMostOverrun = 6;
  const std::vector<ConstructorId>& constructors = vocabulary_.constructors(sort);
  std::vector<int> weights;
  for (const ConstructorId id : constructors) {
    const int least = vocabulary_.least_size(id);
    const bool is_variable = vocabulary_.grammar().productions[id].is_variable;
    const int if_small = is_variable ? std::max(12, 2 * static_cast<int>(constructors.size())) : 4;
    weights.push_back(least > std::max(size, 1) ? 0
                                                : (least > 1 ? 8 * std::min(size, 4) : if_small));
  }
  while (std::ranges::count(weights, 0) < std::ssize(weights)) {
    const std::size_t chosen = random_.weighted(weights);
    if (const Term made = node(constructors[chosen], scope, size)) {
      return made;
    }
    weights[chosen] = 0;
  }
  return constructors.empty() || size <= -kMostOverrun
             ? nullptr
             : node(random_.pick(constructors), scope, std::min(size, 1) - 1);
}

Term Sampler::leaf(SortId sort, const Scope& scope) {
  if (!vocabulary_.is_name(sort)) {
    const std::size_t count = random_.chance(75) ? 2 : vocabulary_.literal_count(sort);
    return vocabulary_.literal(sort, random_.below(count));
  }
  std::vector<Term> names;
  for (const ScopedName& each : scope) {
    if (each.sort == sort) {
      names.push_back(each.name);
    }
  }
  return names.empty() ? nullptr : random_.pick(names);
}

Term Sampler::node(ConstructorId constructor, Scope& scope, int size) {
  const Production& production = vocabulary_.grammar().productions[constructor];
  const std::size_t arity = production.places.size();
  std::array<Term, kMostPlaces> children{};
  Scope inner = production.binders == 0 ? Scope() : scope;
  int compound = 0;
  for (std::size_t place = 0; place < arity; ++place) {
    const SortId sort = production.places[place];
    compound += vocabulary_.grammar().sorts[sort].leaf ? 0 : 1;
    if (production.binds_at(place)) {
      children[place] = vocabulary_.new_name(sort, inner);
      inner.push_back({sort, children[place]});
    }
  }
  int left = size - 1;
  for (std::size_t place = 0; place < arity; ++place) {
    const SortId sort = production.places[place];
    if (production.binds_at(place)) {
      continue;
    }
    const std::size_t outer = scope.size();
    add_binders(production, children, place, scope);
    int share = 0;
    if (!vocabulary_.grammar().sorts[sort].leaf) {
      share = --compound == 0 || left <= 0 ? left : random_.between(1, left - compound);
      left -= std::max(share, 0);
    }
    children[place] = term(sort, scope, share);
    scope.resize(outer);
    if (children[place] == nullptr) {
      return nullptr;
    }
  }
  return vocabulary_.store().make(constructor, Terms(children.data(), arity));
}

Term Sampler::context(SortId sort, Scope& scope, int size) {
  Store& store = vocabulary_.store();
  Term whole = store.make(vocabulary_.grammar().sorts[sort].empty.value_or(0));
  for (int entries = random_.between(0, std::min(size, 3)); entries > 0; --entries) {
    const ConstructorId id = random_.pick(vocabulary_.constructors(sort));
    const std::vector<SortId>& places = vocabulary_.grammar().productions[id].places;
    std::vector<Term> children{whole};
    for (std::size_t place = 1; place < places.size(); ++place) {
      const bool is_key = place == 1 && vocabulary_.is_name(places[1]);
      children.push_back(is_key ? vocabulary_.new_name(places[1], scope)
                                : term(places[place], scope, random_.between(1, size)));
    }
    if (!places.empty() && std::ranges::count(children, nullptr) == 0) {
      whole = store.make(id, children);
      if (vocabulary_.is_name(places[1])) {
        scope.push_back({places[1], children[1]});
      }
    }
  }
  return whole;
}

Term Sampler::mutate(Term term, SortId sort, const Scope& scope, const std::vector<Term>& donors) {
  Store& store = vocabulary_.store();
  // Every node is about equally likely to be the one that changes.
  std::vector<int> weights{vocabulary_.is_context(sort) ? 0 : 1};
  for (std::size_t place = 0; !term->is_leaf() && place < term->arity; ++place) {
    const bool is_key = vocabulary_.is_context(sort) && place == 1;
    const bool is_empty = vocabulary_.is_context(sort) && place == 0 && term->child(0)->arity == 0;
    const bool fixed = is_key || is_empty || store.production(term).binds_at(place);
    weights.push_back(fixed ? 0 : static_cast<int>(std::min(term->child(place)->size, 1000U)));
  }
  if (std::ranges::count(weights, 0) == std::ssize(weights)) {
    return term;
  }
  const std::size_t chosen = random_.weighted(weights);
  if (chosen == 0) {
    Scope here = scope;
    const Term changed = replacement(term, sort, here, donors);
    return changed == nullptr ? term : changed;
  }
  const std::size_t place = chosen - 1;
  Scope inner = scope_at(store, term, place, scope);
  if (vocabulary_.is_context(sort) && place > 0) {
    vocabulary_.add_declared(term->child(0), inner);
  }
  const SortId child_sort = store.production(term).places[place];
  return with_child(store, term, place, mutate(term->child(place), child_sort, inner, donors));
}

Term Sampler::replacement(Term original, SortId sort, Scope& scope,
                          const std::vector<Term>& donors) {
  Store& store = vocabulary_.store();
  if (!original->is_leaf() && original->arity >= 2 && random_.chance(25)) {
    const Production& production = store.production(original);
    const std::size_t last = original->arity - 1U;
    const std::size_t other = random_.below(last);
    if (production.places[other] == production.places[last] && production.binders == 0) {
      const Term half = with_child(store, original, other, original->child(last));
      return with_child(store, half, last, original->child(other));
    }
  }
  if (!original->is_leaf() && random_.chance(50)) {
    const std::vector<Term> parts = subterms(store, random_.pick(donors), sort);
    const Term borrowed = parts.empty() ? nullptr : random_.pick(parts);
    if (borrowed != nullptr && is_in_scope(store, borrowed, scope)) {
      return borrowed;
    }
  }
  return term(sort, scope, random_.between(1, 3));
}

}  // namespace fand
