#include "checker/logic/scoping.h"

#include <algorithm>

#include "checker/base/components.h"

namespace fand::logic {

Scoping::Scoping(const Grammar& its_grammar)
    : grammar(its_grammar), constructors_(grammar.sorts.size()), within_(grammar.sorts.size()) {
  Digraph graph(grammar.sorts.size());
  for (std::size_t id = kLeafCount; id < grammar.productions.size(); ++id) {
    const Production& production = grammar.productions[id];
    if (production.expansion || production.removed) {
      continue;
    }
    constructors_[production.sort].push_back(static_cast<ConstructorId>(id));
    if (production.is_variable) {
      variables.push_back(static_cast<ConstructorId>(id));
    }
    for (std::size_t place = 0; place < production.places.size(); ++place) {
      if (!production.binds_at(place)) {
        graph[production.sort].push_back(production.places[place]);
      }
    }
  }
  for (const std::vector<std::size_t>& component : strong_components(graph)) {
    std::set<SortId> inside(component.begin(), component.end());
    if (!grammar.sorts[component[0]].leaf) {
      groups.emplace_back(inside.begin(), inside.end());
    }
    for (const std::size_t sort : component) {
      for (const std::size_t part : graph[sort]) {
        inside.insert(within_[part].begin(), within_[part].end());
      }
    }
    for (const std::size_t sort : component) {
      within_[sort] = inside;
    }
  }
  for (std::size_t sort = 0; sort < grammar.sorts.size(); ++sort) {
    if (is_kind(static_cast<SortId>(sort))) {
      kinds.push_back(static_cast<SortId>(sort));
    }
  }
}

bool Scoping::has_names(SortId sort) const {
  return std::ranges::any_of(kinds, [&](SortId kind) { return holds(sort, kind); });
}

bool Scoping::holds_map_of(SortId sort, SortId keys) const {
  return std::ranges::any_of(within_[sort], [&](SortId inner) {
    return grammar.sorts[inner].is_map && grammar.has_keys(inner, keys);
  });
}

std::vector<Scoping::Part> Scoping::parts(ConstructorId constructor) const {
  const Production& production = grammar.productions[constructor];
  std::vector<Part> all;
  for (std::size_t place = 0; place < production.places.size(); ++place) {
    if (production.binds_at(place)) {
      continue;
    }
    Part& part = all.emplace_back(Part{place, production.places[place]});
    for (std::size_t binder = 0; binder < production.places.size(); ++binder) {
      if (production.binds_in(binder, place) && holds(part.sort, production.places[binder])) {
        part.binders.push_back(binder);
        part.kinds.push_back(production.places[binder]);
      }
    }
  }
  return all;
}

std::optional<ConstructorId> Scoping::only_variable(SortId kind) const {
  const auto is_for_it = [&](ConstructorId id) { return kind_of(id) == kind; };
  return std::ranges::count_if(variables, is_for_it) == 1
             ? std::optional(*std::ranges::find_if(variables, is_for_it))
             : std::nullopt;
}

bool Scoping::replaces_all(SortId replacement, SortId kind, SortId sort) const {
  const std::optional<ConstructorId> variable = only_variable(kind);
  const auto is_replaced = [&](ConstructorId id) {
    return id == variable || std::ranges::count(parts(id), kind, &Part::sort) == 0;
  };
  return variable && grammar.productions[*variable].sort == replacement && sort != kind &&
         std::ranges::all_of(within_[sort], [&](SortId inner) {
           return std::ranges::all_of(constructors_[inner], is_replaced);
         });
}

Expr Scoping::substituted(const Expr& replacement, const Expr& name, const Expr& term) const {
  const bool renames = replacement->sort == name->sort;
  if (!mentions(term, name)) {
    return term;
  }
  if (renames ? holds_map_of(term->sort, name->sort)
              : !replaces_all(replacement->sort, name->sort, term->sort)) {
    return nullptr;
  }
  if (term->is_variable() || (!renames && term->kind == Node::Kind::Constructor &&
                              term->index == only_variable(name->sort))) {
    return replacement;
  }
  if (term->kind != Node::Kind::Constructor && term->kind != Node::Kind::Open) {
    return nullptr;
  }
  Exprs inside = term->parts;
  for (Expr& part : inside) {
    part = term->kind == Node::Kind::Open && same(part, name)
               ? replacement
               : substituted(replacement, name, part);
    if (part == nullptr) {
      return nullptr;
    }
  }
  return with_parts(term, std::move(inside));
}

}  // namespace fand::logic
