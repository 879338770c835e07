#include "checker/terms/instantiation.h"

#include <algorithm>
#include <array>
#include <map>
#include <unordered_map>

#include "checker/base/deep_stack.h"
#include "checker/terms/binding.h"

namespace fand {
namespace {

class Instantiation {
 public:
  explicit Instantiation(Store& store) : store_(store) {}

  void add(Level name, Term replacement) {
    replacements_[name] = replacement;
    highest_ = std::max({highest_, name, replacement->highest_free});
  }

  Term apply(Term term) {
    const auto next = replacements_.lower_bound(term->lowest_free);
    if (next == replacements_.end() || next->first > term->highest_free) {
      return term;
    }
    if (term->is_leaf() || store_.production(term).is_variable) {
      const bool fits = !term->is_leaf() && !next->second->is_leaf() &&
                        store_.production(next->second).sort == store_.production(term).sort;
      leaves_a_name = leaves_a_name || !fits;
      return fits ? next->second : term;
    }
    if (const auto found = results_.find(term); found != results_.end()) {
      return found->second;
    }
    check_stack();
    const Term apart = with_binders_apart(term);
    std::array<Term, kMostPlaces> children{};
    std::ranges::transform(apart->children(), children.begin(),
                           [&](Term child) { return apply(child); });
    return results_[term] = store_.make(term->constructor, Terms(children.data(), term->arity));
  }

  bool leaves_a_name = false;  // Where its replacement cannot stand.

 private:
  // A binder above every name that is replaced or brought in neither hides nor captures one.
  Term with_binders_apart(Term term) {
    const Production& production = store_.production(term);
    for (std::size_t place = 0; (production.binders >> place) != 0; ++place) {
      const Term binder = term->child(place);
      if (production.binds_at(place) && binder->level() <= highest_) {
        const Level level = std::max(highest_, term->highest_free) + 1 + place;
        term = rename_binder(store_, term, place, store_.name(level, binder->text()));
      }
    }
    return term;
  }

  Store& store_;
  std::map<Level, Term> replacements_;
  Level highest_ = 0;
  std::unordered_map<Term, Term> results_;
};

}  // namespace

Term instantiate(Store& store, Term scheme, Term arguments) {
  Instantiation instantiation(store);
  for (; arguments->arity == 2; arguments = arguments->child(1)) {
    const Production& binder = store.production(scheme);
    if (binder.binders != 1 || !binder.binds_in(0, scheme->arity - 1) || binder.recursive) {
      return nullptr;
    }
    instantiation.add(scheme->child(0)->level(), arguments->child(0));
    scheme = scheme->children().back();
  }
  const Term body = instantiation.apply(scheme);
  return instantiation.leaves_a_name ? nullptr : body;
}

}  // namespace fand
