#pragma once

#include <algorithm>
#include <iterator>
#include <unordered_map>
#include <vector>

#include "checker/base/deep_stack.h"
#include "checker/languages/systemf/exists_syntax.h"

namespace fand::native {

class FreeTermVariables {
 public:
  explicit FreeTermVariables(const ExistsSyntax& syntax) : syntax_(syntax) {}

  // Their names, in the order of their levels.
  const std::vector<Term>& of(Term term) {
    if (const auto found = known_.find(term); found != known_.end()) {
      return found->second;
    }
    check_stack();
    std::vector<Term> names;
    if (syntax_.is(term, TargetForm::Var)) {
      names.push_back(term->child(0));
    }
    if (!term->is_leaf() && !syntax_.is_type(term)) {
      for (std::size_t place = 0; place < term->arity; ++place) {
        std::ranges::copy_if(of(term->child(place)), std::back_inserter(names),
                             [&](Term name) { return !binds(term, place, name); });
      }
    }
    std::ranges::sort(names, {}, &Node::level);
    names.erase(std::ranges::unique(names, {}, &Node::level).begin(), names.end());
    return known_[term] = std::move(names);
  }

 private:
  [[nodiscard]] bool binds(Term term, std::size_t place, Term name) const {
    const unsigned scope = syntax_.store().production(term).scopes[place];
    for (std::size_t binder = 0; (scope >> binder) != 0; ++binder) {
      if (has_place(scope, binder) && term->child(binder)->level() == name->level()) {
        return true;
      }
    }
    return false;
  }

  const ExistsSyntax& syntax_;
  std::unordered_map<Term, std::vector<Term>> known_;
};

}  // namespace fand::native
