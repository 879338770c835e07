#include "checker/kernel/bridge.h"

#include <algorithm>

#include "checker/base/deep_stack.h"

namespace fand::kernel {

Term Bridge::to_kernel(fand::Term term) {
  if (term == nullptr) {
    return nullptr;
  }
  if (const auto found = taken_.find(term); found != taken_.end()) {
    return found->second;
  }
  check_stack();
  if (term->constructor == kName) {
    Term& name = names_[term->level()];
    name = name != nullptr ? name : universe_.new_name(std::string(term->text()));
    levels_[name] = term->level();
    return name;
  }
  const Term taken = term->is_leaf()
                         ? universe_.literal(static_cast<Leaf>(term->constructor), term->number(),
                                             std::string(term->text()))
                         : universe_.make(term->constructor, to_kernel(term->children()));
  return taken_[term] = taken;
}

fand::Term Bridge::to_store(Term term) {
  if (term == nullptr) {
    return nullptr;
  }
  if (const auto found = given_.find(term); found != given_.end()) {
    return found->second;
  }
  check_stack();
  if (term->kind == Node::Kind::Name) {
    const Level next = names_.empty() ? 1 : names_.rbegin()->first + 1;
    const Level level = levels_.try_emplace(term, next).first->second;
    names_[level] = term;
    return store_.name(level, term->text);
  }
  const fand::Term given = term->kind == Node::Kind::Literal
                               ? store_.leaf(static_cast<Leaf>(term->tag), term->number, term->text)
                               : store_.make(term->tag, to_store(universe_.open(term)));
  return given_[term] = given;
}

Terms Bridge::to_kernel(fand::Terms terms) {
  Terms taken(terms.size());
  std::ranges::transform(terms, taken.begin(), [&](fand::Term term) { return to_kernel(term); });
  return taken;
}

std::vector<fand::Term> Bridge::to_store(const Terms& terms) {
  std::vector<fand::Term> given(terms.size());
  std::ranges::transform(terms, given.begin(), [&](Term term) { return to_store(term); });
  return given;
}

}  // namespace fand::kernel
