#include "checker/unification/bindings.h"

#include <algorithm>

#include "checker/base/deep_stack.h"
#include "checker/base/diagnostic.h"
#include "checker/terms/binding.h"
#include "checker/terms/free_names.h"

namespace fand::unification {
namespace {

bool is_name(Open* open, Open* name) {
  const Term term = Bindings::resolved(open)->term;
  return term != nullptr && term->constructor == kName &&
         term->level() == Bindings::resolved(name)->term->level();
}

}  // namespace

Bindings::Bindings(Store& terms) : store(terms), grammar(terms.grammar()) {
  for (std::size_t sort = 0; sort < grammar.sorts.size(); ++sort) {
    std::vector<bool>& held = holds_.emplace_back(grammar.sorts.size());
    for (const SortId inner : grammar.sorts_within(static_cast<SortId>(sort))) {
      held[inner] = true;
    }
  }
}

// Terms that share parts can double in size at each step, so even one operation must be bounded.
void Bindings::visit() {
  check_stack();
  if (++work_ / kNodesPerStep > store.limits().steps) {
    throw_step_limit("unification", store.limits().steps);
  }
}

Open* Bindings::unknown(SortId sort) {
  return &opens_.emplace_back(
      Open{.sort = sort, .age = static_cast<std::uint32_t>(opens_.size() + 1)});
}

Open* Bindings::whole(Term term, SortId sort) {
  next_name_ = std::max(next_name_, term->highest + 1);
  return &opens_.emplace_back(Open{.sort = sort, .constructor = term->constructor, .term = term});
}

Open* Bindings::node(ConstructorId constructor, Opens children) {
  visit();
  const SortId sort = grammar.productions[constructor].sort;
  return children.empty()
             ? whole(store.make(constructor), sort)
             : &opens_.emplace_back(
                   Open{.sort = sort, .constructor = constructor, .children = std::move(children)});
}

Open* Bindings::any_node(ConstructorId constructor) {
  const Production& production = grammar.productions[constructor];
  Opens children;
  for (const SortId sort : production.places) {
    children.push_back(production.binds_at(children.size()) ? new_name(sort) : unknown(sort));
  }
  return node(constructor, std::move(children));
}

Open* Bindings::new_name(SortId sort, std::string_view spelling) {
  return whole(
      store.name(next_name_, spelling.empty() ? grammar.sorts[sort].metavariables[0] : spelling),
      sort);
}

Open* Bindings::resolved(Open* open) {
  while (open->value != nullptr) {
    open = open->value;
  }
  return open;
}

Opens Bindings::children_of(Open* open) {
  open = resolved(open);
  Opens children = open->children;
  while (open->children.empty() && children.size() < open->term->arity) {
    const std::size_t place = children.size();
    children.push_back(whole(open->term->child(place), store.production(open->term).places[place]));
  }
  return children;
}

Term Bindings::known(Open* open) {
  open = resolved(open);
  if (open->term != nullptr || open->children.empty()) {
    return open->term;
  }
  check_stack();
  std::array<Term, kMostPlaces> children;  // NOLINT(*-member-init): only those set are read.
  for (std::size_t place = 0; place < open->children.size(); ++place) {
    children.at(place) = known(open->children[place]);
    if (children.at(place) == nullptr) {
      return nullptr;
    }
  }
  changes_.push_back({Change::Kind::Term, open});
  return open->term = store.make(open->constructor, Terms(children.data(), open->children.size()));
}

Open* Bindings::unknown_in(Open* open) {
  check_stack();
  open = resolved(open);
  for (std::size_t place = 0; open->term == nullptr && place < open->children.size(); ++place) {
    if (Open* found = unknown_in(open->children[place])) {
      return found;
    }
  }
  return open->is_unknown() ? open : nullptr;
}

bool Bindings::are_identical(Open* left, Open* right) {
  left = resolved(left);
  right = resolved(right);
  if (left == right || left->is_unknown() || right->is_unknown() ||
      left->constructor != right->constructor) {
    return left == right;
  }
  if (known(left) != nullptr || known(right) != nullptr) {
    return known(left) != nullptr && known(right) != nullptr &&
           equal(store, left->term, right->term);
  }
  return std::ranges::equal(left->children, right->children,
                            [&](Open* one, Open* other) { return are_identical(one, other); });
}

bool Bindings::has_part(Open* open, const Open* unknown) {
  visit();
  open = resolved(open);
  return open == unknown ||
         (open->term == nullptr && std::ranges::any_of(open->children, [&](Open* child) {
            return has_part(child, unknown);
          }));
}

bool Bindings::bind(Open* unknown, Open* value) {
  if (has_part(value, unknown)) {
    return false;
  }
  if (is_rigid(unknown)) {
    blocker = blocker == nullptr ? unknown : blocker;
    return value->is_unknown() || std::ranges::none_of(unknown->avoids, [&](Term name) {
             return value->term != nullptr && occurs_free(grammar, name->level(), value->term);
           });
  }
  unknown->value = value;
  changes_.push_back({Change::Kind::Value, unknown});
  return std::ranges::all_of(unknown->avoids,
                             [&](Term name) { return keep_out(whole(name, kNoSort), value); });
}

Open* Bindings::unknown_binder(Open* open) {
  open = resolved(open);
  for (std::size_t place = 0; place < open->children.size(); ++place) {
    if (grammar.productions[open->constructor].binds_at(place) &&
        resolved(open->children[place])->is_unknown()) {
      return resolved(open->children[place]);
    }
  }
  return nullptr;
}

bool Bindings::unify(Open* left, Open* right) {
  visit();
  left = resolved(left);
  right = resolved(right);
  if (left == right) {
    return true;
  }
  if (left->is_unknown() && (!right->is_unknown() || left->age > right->age)) {
    return bind(left, right);
  }
  if (right->is_unknown()) {
    return bind(right, left);
  }
  if (left->constructor != right->constructor ||
      (left->term != nullptr && right->term != nullptr)) {
    return left->constructor == right->constructor && equal(store, left->term, right->term);
  }
  if (Open* name = unknown_binder(left) != nullptr ? unknown_binder(left) : unknown_binder(right)) {
    blocker = rigid_below_ > 0 && blocker == nullptr ? name : blocker;
    suspensions.push_back({Suspension::Kind::Equal, {left, right}});
    return true;
  }
  const Production& production = grammar.productions[left->constructor];
  const Opens lefts = children_of(left);
  const Opens rights = children_of(right);
  for (std::size_t place = 0; place < lefts.size(); ++place) {
    if (!production.binds_at(place) && !unify_scopes(production, lefts, rights, place)) {
      return false;
    }
  }
  return true;
}

// One binder takes the other's name. Several each take a new one, the innermost first.
bool Bindings::unify_scopes(const Production& production, const Opens& left, const Opens& right,
                            std::size_t place) {
  Open* own = left[place];
  Open* other = right[place];
  const unsigned binders = production.scopes[place];
  for (std::size_t binder = left.size(); binders != 0 && binder-- > 0;) {
    if (binders == 1U << binder && !is_name(left[binder], right[binder])) {
      // The side that is better known is the one to change, since that leaves less waiting.
      const bool changes_own = rigid_below_ > 0 || known(own) != nullptr ||
                               (known(other) == nullptr && !resolved(own)->is_unknown());
      Open*& changed = changes_own ? own : other;
      if (!keep_out(changes_own ? right[binder] : left[binder], changed)) {
        return false;
      }
      changed = swapped(left[binder], right[binder], changed);
    } else if (binders != 1U << binder && has_place(binders, binder)) {
      Open* name = new_name(left[binder]->sort);
      keep_out(name, own);
      keep_out(name, other);
      own = swapped(name, left[binder], own);
      other = swapped(name, right[binder], other);
    }
  }
  return unify(own, other);
}

bool Bindings::is_bound_at(Open* name, Open* node, std::size_t place) {
  const Production& production = grammar.productions[node->constructor];
  for (std::size_t binder = 0; (production.binders >> binder) != 0; ++binder) {
    if (production.binds_in(binder, place) && is_name(node->children[binder], name)) {
      return true;
    }
  }
  return production.binds_at(place);
}

bool Bindings::may_mention(Open* name, Open* open) {
  visit();
  name = resolved(name);
  open = resolved(open);
  if (open->term != nullptr) {
    return occurs_free(store, name->term->level(), open->term);
  }
  for (std::size_t place = 0; place < open->children.size(); ++place) {
    if (!is_bound_at(name, open, place) && may_mention(name, open->children[place])) {
      return true;
    }
  }
  return open->is_unknown() && (name->sort == kNoSort || holds_[open->sort][name->sort]) &&
         std::ranges::count(open->avoids, name->term->level(), &Node::level) == 0;
}

bool Bindings::keep_out(Open* name, Open* open) {
  name = resolved(name);
  open = resolved(open);
  if (open->term != nullptr || open->is_unknown()) {
    if (!may_mention(name, open) || open->term != nullptr) {
      return !may_mention(name, open);
    }
    if (is_rigid(open) && name->term->level() < first_flexible_name_) {
      blocker = blocker == nullptr ? open : blocker;
    } else {
      open->avoids.push_back(name->term);
      changes_.push_back({Change::Kind::Avoid, open});
    }
    return true;
  }
  // A binder that is unknown may yet turn out to be this name.
  if (unknown_binder(open) != nullptr) {
    Open* same = unknown(open->sort);
    keep_out(name, same);
    Open* stand_in = any_node(open->constructor);
    return unify(same, stand_in) && unify(stand_in, open);
  }
  visit();
  for (std::size_t place = 0; place < open->children.size(); ++place) {
    if (!is_bound_at(name, open, place) && !keep_out(name, open->children[place])) {
      return false;
    }
  }
  return true;
}

// While any unknown is rigid, so is what depends on one.
Open* Bindings::suspended(Suspension::Kind kind, Opens places) {
  Open* result = places.emplace_back(unknown(places.back()->sort));
  result->age = rigid_below_ > 0 ? 0 : result->age;
  suspensions.push_back({kind, std::move(places)});
  return result;
}

Open* Bindings::swapped(Open* one, Open* other, Open* open) {
  visit();
  one = resolved(one);
  other = resolved(other);
  open = resolved(open);
  if (open->children.empty() && !may_mention(one, open) && !may_mention(other, open)) {
    return open;
  }
  if (open->term != nullptr) {
    return whole(swap_names(store, one->term, other->term, open->term), open->sort);
  }
  if (open->is_unknown()) {
    Open* result = suspended(Suspension::Kind::Swap, {one, other, open});
    for (const Term name : open->avoids) {
      const bool is_one = name->level() == one->term->level();
      const bool is_other = name->level() == other->term->level();
      result->avoids.push_back(is_one ? other->term : (is_other ? one->term : name));
    }
    return result;
  }
  Opens children = open->children;
  std::ranges::transform(children, children.begin(),
                         [&](Open* child) { return swapped(one, other, child); });
  return node(open->constructor, std::move(children));
}

Open* Bindings::awaited_by_substitution(Open* replacement, Open* name, Open* body) {
  body = resolved(body);
  if (resolved(name)->is_unknown()) {
    return resolved(name);
  }
  const bool renames = grammar.sorts[replacement->sort].leaf.has_value();
  if (!may_mention(name, body) || (grammar.sorts[body->sort].leaf && !renames)) {
    return nullptr;
  }
  // A key that is renamed may replace any other entry.
  if (renames && grammar.sorts[body->sort].is_map) {
    return resolved(replacement)->is_unknown() ? resolved(replacement) : unknown_in(body);
  }
  const Production& production = grammar.productions[body->constructor];
  if (production.is_variable && production.sort == replacement->sort) {
    return unknown_in(body);
  }
  return body->is_unknown() ? body : unknown_binder(body);
}

Open* Bindings::substituted(Open* replacement, Open* name, Open* body) {
  visit();
  body = resolved(body);
  if (awaited_by_substitution(replacement, name, body) != nullptr) {
    return suspended(Suspension::Kind::Substitution, {replacement, name, body});
  }
  const Production& production = grammar.productions[body->constructor];
  const bool is_leaf = grammar.sorts[body->sort].leaf.has_value();
  if (!may_mention(name, body) || (is_leaf && body->sort != replacement->sort)) {
    return body;
  }
  if (is_leaf || (production.is_variable && production.sort == replacement->sort)) {
    return replacement;
  }
  if (known(body) != nullptr && known(replacement) != nullptr) {
    return whole(substitute(store, known(replacement), known(name)->level(), body->term),
                 body->sort);
  }
  Opens children = children_of(body);
  for (std::size_t binder = children.size(); binder-- > 0;) {
    if (!production.binds_at(binder)) {
      continue;
    }
    Open* unused = new_name(children[binder]->sort, known(children[binder])->text());
    keep_out(unused, replacement);
    for (std::size_t place = 0; place < children.size(); ++place) {
      if (production.binds_in(binder, place) && !production.binds_at(place)) {
        keep_out(unused, children[place]);
        children[place] = swapped(unused, children[binder], children[place]);
      }
    }
    children[binder] = unused;
  }
  for (std::size_t place = 0; place < children.size(); ++place) {
    children[place] = production.binds_at(place) ? children[place]
                                                 : substituted(replacement, name, children[place]);
  }
  return node(body->constructor, std::move(children));
}

Bindings::Mark Bindings::mark() const {
  return {opens_.size(), changes_.size(), suspensions.size(), next_name_};
}

void Bindings::undo(const Mark& mark) {
  for (; changes_.size() > mark.changes; changes_.pop_back()) {
    const auto [kind, open] = changes_.back();
    if (kind == Change::Kind::Avoid) {
      open->avoids.pop_back();
    } else if (kind == Change::Kind::Value) {
      open->value = nullptr;
    } else {
      open->term = nullptr;
    }
  }
  opens_.resize(mark.opens);
  suspensions.resize(std::min(suspensions.size(), mark.suspensions));
  next_name_ = mark.next_name;
}

void Bindings::freeze() {
  rigid_below_ = static_cast<std::uint32_t>(opens_.size() + 1);
  first_flexible_name_ = next_name_;
  blocker = nullptr;
}

}  // namespace fand::unification
