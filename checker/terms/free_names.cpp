#include "checker/terms/free_names.h"

#include <algorithm>
#include <set>

#include "checker/base/deep_stack.h"
#include "checker/terms/binding.h"

namespace fand {
namespace {

constexpr std::uint32_t kLarge = 48;

class FreeNames {
 public:
  // It does not look inside those that are passed over.
  explicit FreeNames(const Grammar& grammar, Terms passed_over = {})
      : grammar_(grammar), passed_over_(passed_over) {}

  void add(Term term) {
    if (term->lowest_free > term->highest_free || std::ranges::count(passed_over_, term) > 0) {
      return;
    }
    if (term->is_leaf()) {
      if (std::ranges::count(bound_, term->level()) == 0 &&
          std::ranges::count(names, term->level(), &Node::level) == 0) {
        names.push_back(term);
      }
      return;
    }
    if (term->size >= kLarge && is_known(term)) {
      return;
    }
    check_stack();
    const Production& production = grammar_.productions[term->constructor];
    const std::size_t outer = bound_.size();
    for (std::size_t place = 0; place < term->arity; ++place) {
      for (std::size_t binder = 0; (production.binders >> binder) != 0; ++binder) {
        if (production.binds_in(binder, place)) {
          bound_.push_back(term->child(binder)->level());
        }
      }
      if (!production.binds_at(place)) {
        add(term->child(place));
      }
      bound_.resize(outer);
    }
  }

  std::vector<Term> names;

 private:
  // Whether it has been met with the same of its names bound.
  bool is_known(Term term) {
    std::vector<Level> own;
    std::ranges::copy_if(bound_, std::back_inserter(own),
                         [&](Level name) { return term->may_mention(name); });
    std::ranges::sort(own);
    own.erase(std::unique(own.begin(), own.end()), own.end());
    return !met_.emplace(term, std::move(own)).second;
  }

  const Grammar& grammar_;
  Terms passed_over_;
  std::vector<Level> bound_;
  std::set<std::pair<Term, std::vector<Level>>> met_;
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
  for (const Term term : terms) {
    if (term != nullptr) {
      free.add(term);
    }
  }
  return std::move(free.names);
}

std::vector<Term> new_names(Store& store, Terms inputs, Terms outputs) {
  // A step of a machine keeps most of its state, and that part has no new names.
  constexpr std::size_t kMostKept = 12;
  std::vector<Term> kept(inputs.begin(), inputs.end());
  for (std::size_t next = 0; next < kept.size() && kept.size() < kMostKept; ++next) {
    if (const Term part = kept[next]; !part->is_leaf() && store.production(part).binders == 0) {
      std::ranges::copy_if(part->children(), std::back_inserter(kept),
                           [](Term child) { return child->size >= kLarge; });
    }
  }
  FreeNames free(store.grammar(), kept);
  for (const Term output : outputs) {
    if (output != nullptr) {
      free.add(output);
    }
  }
  std::vector<Term> names = std::move(free.names);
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
