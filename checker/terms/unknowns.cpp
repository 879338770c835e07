#include "checker/terms/unknowns.h"

#include <algorithm>

#include "checker/base/deep_stack.h"
#include "checker/terms/normal_form.h"

namespace fand {
namespace {

bool can_be_made(const Grammar& grammar, const Production& production,
                 const std::vector<std::optional<ConstructorId>>& lowest, bool may_have_names) {
  for (std::size_t place = 0; place < production.places.size(); ++place) {
    const std::optional<Leaf> leaf = grammar.sorts[production.places[place]].leaf;
    if (leaf ? leaf == kName && !may_have_names && !production.binds_at(place)
             : !lowest[production.places[place]]) {
      return false;
    }
  }
  return !production.removed && !production.expansion;
}

// For each sort, the first constructor that makes one of its lowest terms.
std::vector<std::optional<ConstructorId>> lowest_constructors(const Grammar& grammar) {
  std::vector<std::optional<ConstructorId>> lowest(grammar.sorts.size());
  for (const bool may_have_names : {false, true}) {
    for (std::vector<std::optional<ConstructorId>> before; before != lowest;) {
      before = lowest;
      for (std::size_t sort = 0; sort < lowest.size(); ++sort) {
        for (const ConstructorId id : grammar.sorts[sort].productions) {
          if (!lowest[sort] &&
              can_be_made(grammar, grammar.productions[id], before, may_have_names)) {
            lowest[sort] = id;
          }
        }
      }
    }
  }
  return lowest;
}

Term made_from(Store& store, const std::vector<std::optional<ConstructorId>>& lowest, SortId sort,
               Level& next) {
  const Sort& declared = store.grammar().sorts[sort];
  if (declared.leaf == kName) {
    return store.name(next++, declared.metavariables.front());
  }
  if (declared.leaf) {
    return store.leaf(*declared.leaf, declared.leaf == kCharacter ? 'a' : 0,
                      declared.leaf == kLabel ? "a" : "");
  }
  const std::optional<ConstructorId> constructor = lowest[sort];
  if (!constructor) {
    return nullptr;
  }
  std::vector<Term> children;
  for (const SortId place : store.grammar().productions[*constructor].places) {
    children.push_back(made_from(store, lowest, place, next));
  }
  return store.make(*constructor, children);
}

}  // namespace

Term unknown_of(Store& store, SortId sort, std::string_view spelling) {
  return store.leaf(kHole, sort + 1, spelling);
}

Term least_term(Store& store, SortId sort, Level& next) {
  return normalised(store, made_from(store, lowest_constructors(store.grammar()), sort, next));
}

Term with_unknowns_filled(Store& store, Term term) {
  constexpr Level kNamesPerSort = 1024;
  if (term->constructor == kHole && term->number() > 0) {
    const auto sort = static_cast<SortId>(term->number() - 1);
    Level next = kFirstUnboundLevel + kFirstUnboundLevel / 2 + sort * kNamesPerSort;
    return least_term(store, sort, next);
  }
  check_stack();
  std::vector<Term> children;
  for (const Term child : term->children()) {
    children.push_back(with_unknowns_filled(store, child));
  }
  return std::ranges::equal(children, term->children()) ? term
                                                        : store.rebuild(term, children, term->note);
}

}  // namespace fand
