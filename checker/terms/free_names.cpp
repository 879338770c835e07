#include "checker/terms/free_names.h"

#include <algorithm>
#include <unordered_map>

#include "checker/base/deep_stack.h"
#include "checker/terms/binding.h"

namespace fand {
namespace {

void add_name(std::vector<Term>& names, Term name) {
  if (std::ranges::none_of(names, [&](Term other) { return other->level() == name->level(); })) {
    names.push_back(name);
  }
}

class FreeNames {
 public:
  explicit FreeNames(const Grammar& grammar) : grammar_(grammar) {}

  const std::vector<Term>& of(Term term) {
    const auto [entry, is_new] = known_.try_emplace(term);
    std::vector<Term>& names = entry->second;
    if (!is_new || term->lowest_free > term->highest_free) {
      return names;
    }
    if (term->is_leaf()) {
      return names = {term};
    }
    check_stack();
    for (std::size_t place = 0; place < term->arity; ++place) {
      for (const Term name : of(term->child(place))) {
        if (!is_bound(term, place, name)) {
          add_name(names, name);
        }
      }
    }
    return names;
  }

 private:
  [[nodiscard]] bool is_bound(Term term, std::size_t place, Term name) const {
    const Production& production = grammar_.productions[term->constructor];
    for (std::size_t binder = 0; (production.binders >> binder) != 0; ++binder) {
      if (production.binds_in(binder, place) && term->child(binder)->level() == name->level()) {
        return true;
      }
    }
    return production.binds_at(place);
  }

  const Grammar& grammar_;
  std::unordered_map<Term, std::vector<Term>> known_;
};

std::vector<Term> at_places(Terms terms, unsigned places) {
  std::vector<Term> chosen;
  for (std::size_t place = 0; place < terms.size(); ++place) {
    if (has_place(places, place)) {
      chosen.push_back(terms[place]);
    }
  }
  return chosen;
}

}  // namespace

std::vector<Term> free_names(const Grammar& grammar, Terms terms) {
  FreeNames free(grammar);
  std::vector<Term> names;
  for (const Term term : terms) {
    for (const Term name : term == nullptr ? std::vector<Term>() : free.of(term)) {
      add_name(names, name);
    }
  }
  return names;
}

std::vector<Term> new_names(Store& store, Terms inputs, Terms outputs) {
  std::vector<Term> names = free_names(store.grammar(), outputs);
  std::erase_if(names, [&](Term name) {
    return std::ranges::any_of(
        inputs, [&](Term input) { return occurs_free(store, name->level(), input); });
  });
  return names;
}

bool agree_but_for_new_names(Store& store, Terms inputs, Terms left, Terms right, unsigned places) {
  std::array sides{at_places(left, places), at_places(right, places)};
  Level highest = 0;
  for (const Terms terms : {inputs, Terms(sides[0]), Terms(sides[1])}) {
    for (const Term term : terms) {
      highest = std::max(highest, term->highest);
    }
  }
  for (std::vector<Term>& side : sides) {
    Level level = highest;
    for (const Term name : new_names(store, inputs, side)) {
      const Term numbered = store.name(++level, {});
      for (Term& term : side) {
        term = substitute(store, numbered, name->level(), term);
      }
    }
  }
  return std::ranges::equal(sides[0], sides[1],
                            [&](Term one, Term other) { return equal(store, one, other); });
}

Term swap_names(Store& store, Term one, Term other, Term term) {
  const Term spare = store.name(std::max({term->highest, one->level(), other->level()}) + 1, {});
  term = substitute(store, spare, other->level(), term);
  term = substitute(store, other, one->level(), term);
  return substitute(store, one, spare->level(), term);
}

}  // namespace fand
