#include "generators/backward/drafts.h"

#include <algorithm>
#include <array>

#include "checker/base/deep_stack.h"
#include "checker/terms/binding.h"
#include "checker/terms/groups.h"
#include "checker/terms/normal_form.h"

namespace fand {

void Drafts::reset() {
  arena_.clear();
  trail_.clear();
  highest_ = 0;
  visits_ = 0;
}

// Substitutions that copy each other's results make a draft grow exponentially.
void Drafts::visit(std::uint64_t count) const {
  constexpr std::uint64_t kMostVisits = 200'000;
  visits_ += count;
  if (visits_ > kMostVisits) {
    throw_step_limit("the generator", kMostVisits);
  }
}

Draft Drafts::unknown(SortId sort) {
  visit();
  Cell* const cell = allocate<Cell>(1).data();
  cell->sort = sort;
  return {.cell = cell};
}

Draft Drafts::whole(Term term) {
  visit(term->size / 4);
  highest_ = std::max(highest_, term->highest);
  return {term};
}

Draft Drafts::node(ConstructorId constructor, std::span<Draft> children) {
  if (children.empty()) {
    return {store_.make(constructor)};
  }
  const Draft made = unknown(store_.grammar().productions[constructor].sort);
  made.cell->constructor = constructor;
  made.cell->children = children;
  return made;
}

Draft Drafts::new_name(SortId sort) {
  ++highest_;
  return {vocabulary_.name(sort, highest_, highest_ - 1)};
}

Draft Drafts::opened(Draft draft) const {
  draft = draft.resolved();
  return draft.term != nullptr && store_.grammar().has_groups
             ? Draft{without_links(store_.grammar(), draft.term)}
             : draft;
}

bool Drafts::has_part(Draft draft, const Cell* unknown) const {
  visit();
  check_stack();
  const Cell* cell = draft.resolved().cell;
  return cell != nullptr &&
         (cell == unknown ||
          std::ranges::any_of(cell->children, [&](Draft part) { return has_part(part, unknown); }));
}

bool Drafts::choose(Cell* unknown, Draft value) {
  if (value.cell != nullptr && has_part(value, unknown)) {
    return false;
  }
  unknown->value = value;
  trail_.push_back(unknown);
  return true;
}

void Drafts::undo(std::size_t mark) {
  for (; trail_.size() > mark; trail_.pop_back()) {
    trail_.back()->value = {};
  }
}

bool Drafts::unify(Draft left, Draft right) {
  left = left.resolved();
  right = right.resolved();
  if (left == right) {
    return true;
  }
  if (right.is_unknown() && (right.cell->is_local || !left.is_unknown())) {
    return choose(right.cell, left);
  }
  if (left.is_unknown()) {
    return choose(left.cell, right);
  }
  if (left.term != nullptr && right.term != nullptr) {
    return equal(store_, left.term, right.term);
  }
  return left.term != nullptr ? unify_nodes(right, opened(left)) : unify_nodes(left, opened(right));
}

// Where their binders differ, the right one gives way.
bool Drafts::unify_nodes(Draft left, Draft right) {
  if (left.constructor() != right.constructor()) {
    return false;
  }
  check_stack();
  const Production& production = store_.grammar().productions[left.constructor()];
  for (std::size_t place = 0; place < left.arity(); ++place) {
    Draft other = right.child(place);
    for (std::size_t binder = 0; (production.binders >> binder) != 0; ++binder) {
      if (production.binds_in(binder, place) && !unify(left.child(binder), right.child(binder))) {
        other = substituted(left.child(binder), right.child(binder).term, other, std::identity());
      }
    }
    if (!production.binds_at(place) && !unify(left.child(place), other)) {
      return false;
    }
  }
  return true;
}

Cell* Drafts::unknown_in(Draft draft) {
  Cell* const cell = draft.resolved().cell;
  if (cell == nullptr || cell->children.empty()) {
    return cell == nullptr || cell->is_local ? nullptr : cell;
  }
  check_stack();
  std::array<Term, kMostPlaces> children;  // NOLINT(*-member-init): only those set are read.
  bool is_whole = true;
  for (std::size_t place = cell->children.size(); place-- > 0;) {
    if (Cell* const found = unknown_in(cell->children[place])) {
      return found;
    }
    children[place] = cell->children[place].resolved().term;
    is_whole = is_whole && children[place] != nullptr;
  }
  if (is_whole) {
    const Term made = store_.make(cell->constructor, Terms(children.data(), cell->children.size()));
    choose(cell, whole(normalised_node(store_, made)));
  }
  return nullptr;
}

Draft Drafts::substituted(Draft replacement, Term name, Draft body,
                          const std::function<Draft(Draft)>& at_unknown) {
  check_stack();
  replacement = replacement.resolved();
  body = body.resolved();
  if (body.term != nullptr &&
      (replacement.term != nullptr || !body.term->may_mention(name->level()))) {
    return replacement.term == nullptr
               ? body
               : whole(substitute(store_, replacement.term, name->level(), body.term));
  }
  if (body.is_unknown()) {
    return store_.grammar().sorts[body.cell->sort].leaf ? body : at_unknown(body);
  }
  body = opened(body);
  const Production& production = store_.grammar().productions[body.constructor()];
  const SortId replaced = replacement.term != nullptr ? store_.production(replacement.term).sort
                                                      : replacement.cell->sort;
  if (body.arity() == 0) {
    return replacement.is_unknown() && vocabulary_.is_name(replaced) ? replacement : body;
  }
  if (production.is_variable && production.sort == replaced) {
    const Term own = body.child(0).term;
    return own == nullptr ? at_unknown(body) : (own->level() == name->level() ? replacement : body);
  }
  const std::span<Draft> children = allocate<Draft>(body.arity());
  for (std::size_t place = 0; place < children.size(); ++place) {
    children[place] = production.binds_at(place)
                          ? body.child(place)
                          : substituted(replacement, name, body.child(place), at_unknown);
  }
  return node(body.constructor(), children);
}

Drafts::Gap Drafts::first_gap(std::span<const Draft> roots, Scope& scope) {
  for (const Draft root : roots) {
    const Draft draft = root.resolved();
    if (draft.term != nullptr && draft.term->is_leaf()) {
      continue;
    }
    const SortId sort =
        draft.term != nullptr ? store_.production(draft.term).sort : draft.cell->sort;
    if (const Gap gap = vocabulary_.is_context(sort) && !draft.is_unknown()
                            ? gap_in_context(draft, scope)
                            : gap_in(draft, sort, scope);
        gap.unknown != nullptr) {
      return gap;
    }
  }
  return {};
}

// Its keys stay in scope.
Drafts::Gap Drafts::gap_in_context(Draft context, Scope& scope) {
  if (context.arity() == 0) {
    return {.unknown = context.cell, .is_rest = true};
  }
  check_stack();
  const Production& entry = store_.grammar().productions[context.constructor()];
  Gap gap = gap_in_context(context.child(0), scope);
  if (gap.unknown == nullptr && context.child(1).is_unknown()) {
    return {.unknown = context.child(1).cell, .declares = true};
  }
  for (std::size_t place = 1; gap.unknown == nullptr && place < context.arity(); ++place) {
    gap = gap_in(context.child(place), entry.places[place], scope);
  }
  if (gap.unknown == nullptr && vocabulary_.is_name(entry.places[1])) {
    scope.push_back({entry.places[1], context.child(1).term});
  }
  return gap;
}

// Its names stay in scope.
Drafts::Gap Drafts::gap_in_pattern(Draft draft, SortId sort, SortId owner, Scope& scope) {
  if (vocabulary_.is_name(sort) && draft.term != nullptr) {
    scope.push_back({sort, draft.term});
  }
  if (sort == owner || draft.arity() == 0) {
    return {.unknown = sort == owner ? nullptr : draft.cell, .declares = true};
  }
  check_stack();
  Gap gap;
  for (std::size_t place = 0; gap.unknown == nullptr && place < draft.arity(); ++place) {
    gap = gap_in_pattern(draft.child(place),
                         store_.grammar().productions[draft.constructor()].places[place], owner,
                         scope);
  }
  return gap;
}

Drafts::Gap Drafts::gap_in(Draft draft, SortId sort, Scope& scope) {
  if (draft.term != nullptr || draft.is_unknown()) {
    return {draft.cell};
  }
  if (vocabulary_.is_context(sort)) {
    return gap_in_context(draft, scope);
  }
  check_stack();
  const Production& production = store_.grammar().productions[draft.constructor()];
  const std::size_t outer = scope.size();
  Gap gap;
  for (std::size_t place = 0; gap.unknown == nullptr && place < draft.arity(); ++place) {
    if (production.binds_at(place) && draft.child(place).is_unknown()) {
      gap = {.unknown = draft.child(place).cell, .declares = true};
    } else if (production.group &&
               std::ranges::count(production.group->roles[place], BinderGroup::Role::Binder) > 0) {
      gap = gap_in_pattern(draft.child(place), production.places[place], sort, scope);
    }
  }
  for (std::size_t place = 0; gap.unknown == nullptr && place < draft.arity(); ++place) {
    const std::size_t before = scope.size();
    for (std::size_t binder = 0; (production.binders >> binder) != 0; ++binder) {
      if (production.binds_in(binder, place)) {
        scope.push_back({production.places[binder], draft.child(binder).term});
      }
    }
    gap = gap_in(draft.child(place), production.places[place], scope);
    if (gap.unknown == nullptr && production.binders != 0) {
      scope.resize(before);
    }
  }
  if (gap.unknown == nullptr && production.group) {
    scope.resize(outer);
  }
  return gap;
}

bool Drafts::fill(const Gap& gap, Scope& scope) {
  const SortId sort = gap.unknown->sort;
  if (gap.is_rest && random_.chance(85)) {
    return choose(gap.unknown, {store_.make(store_.grammar().sorts[sort].empty.value())});
  }
  Term term = nullptr;
  if (!gap.declares || !vocabulary_.is_name(sort)) {
    // So that the names which the sampler makes differ from all others.
    scope.push_back({kNoSort, store_.name(highest_, {})});
    term = normalised(store_, sampler_.term(sort, scope, random_.pick({1, 1, 1, 2, 3, 4})));
  }
  if (term == nullptr && vocabulary_.is_name(sort)) {
    term = new_name(sort).term;
  }
  return term != nullptr && choose(gap.unknown, whole(term));
}

}  // namespace fand
