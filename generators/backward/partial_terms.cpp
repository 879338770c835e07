#include "generators/backward/partial_terms.h"

#include <algorithm>
#include <array>

#include "checker/terms/binding.h"

namespace fand {
namespace {

bool occurs(const Partial* unknown, Partial* partial) {
  partial = Unifier::resolve(partial);
  return partial == unknown || std::ranges::any_of(partial->children, [&](Partial* child) {
           return occurs(unknown, child);
         });
}

}  // namespace

void Unifier::reset() {
  partials_.clear();
  trail_.clear();
  highest_ = 0;
}

Partial* Unifier::unknown(SortId sort) {
  return &partials_.emplace_back(Partial{.sort = sort});
}

Partial* Unifier::whole(Term term, SortId sort) {
  highest_ = std::max(highest_, term->highest);
  return &partials_.emplace_back(
      Partial{.sort = sort, .term = term, .constructor = term->constructor});
}

Partial* Unifier::node(ConstructorId constructor, std::vector<Partial*> children) {
  const SortId sort = vocabulary_.grammar().productions[constructor].sort;
  if (children.empty()) {
    return whole(vocabulary_.store().make(constructor), sort);
  }
  return &partials_.emplace_back(Partial{sort, nullptr, nullptr, constructor, std::move(children)});
}

Partial* Unifier::new_name(SortId sort) {
  return whole(vocabulary_.name(sort, highest_ + 1, random_.below(6)), sort);
}

Partial* Unifier::resolve(Partial* partial) {
  while (partial->same_as != nullptr) {
    partial = partial->same_as;
  }
  return partial;
}

Partial* Unifier::child(Partial* partial, std::size_t place) {
  partial = resolve(partial);
  if (partial->term == nullptr) {
    return place < partial->children.size() ? partial->children[place] : nullptr;
  }
  if (place >= partial->term->arity) {
    return nullptr;
  }
  return whole(partial->term->child(place),
               vocabulary_.store().production(partial->term).places[place]);
}

bool Unifier::may_have(Partial* partial, ConstructorId constructor) {
  partial = resolve(partial);
  return partial->is_unknown() || partial->constructor == constructor;
}

bool Unifier::choose(Partial* unknown, Partial* value) {
  if (occurs(unknown, value)) {
    return false;
  }
  unknown->same_as = value;
  trail_.push_back(unknown);
  return true;
}

void Unifier::undo(std::size_t mark) {
  for (; trail_.size() > mark; trail_.pop_back()) {
    trail_.back()->same_as = nullptr;
  }
}

bool Unifier::unify(Partial* left, Partial* right) {
  left = resolve(left);
  right = resolve(right);
  if (left == right) {
    return true;
  }
  if (left->is_unknown() || right->is_unknown()) {
    return left->is_unknown() ? choose(left, right) : choose(right, left);
  }
  if (left->term != nullptr || right->term != nullptr) {
    return left->term != nullptr ? unify_whole(right, left->term) : unify_whole(left, right->term);
  }
  return left->constructor == right->constructor &&
         std::ranges::equal(left->children, right->children,
                            [&](Partial* one, Partial* other) { return unify(one, other); });
}

bool Unifier::unify_whole(Partial* partial, Term term) {
  Store& store = vocabulary_.store();
  partial = resolve(partial);
  if (partial->is_unknown()) {
    return choose(partial, whole(term, partial->sort));
  }
  if (partial->term != nullptr || partial->constructor != term->constructor) {
    return partial->term != nullptr && equal(store, partial->term, term);
  }
  for (std::size_t place = 0; place < term->arity; ++place) {
    const Term name = resolve(partial->children[place])->term;
    if (store.production(term).binds_at(place) && name != nullptr &&
        !occurs_free(store, name->level(), term)) {
      term = rename_binder(store, term, place, name);
    }
  }
  return std::ranges::equal(partial->children, term->children(),
                            [&](Partial* child, Term part) { return unify_whole(child, part); });
}

Term Unifier::known(Partial* partial) {
  partial = resolve(partial);
  if (partial->children.empty()) {
    return partial->term;
  }
  std::array<Term, kMostPlaces> children{};
  for (std::size_t place = 0; place < partial->children.size(); ++place) {
    children[place] = known(partial->children[place]);
    if (children[place] == nullptr) {
      return nullptr;
    }
  }
  return vocabulary_.store().make(partial->constructor,
                                  Terms(children.data(), partial->children.size()));
}

Term Unifier::complete(Partial* partial, Scope& scope) {
  partial = resolve(partial);
  const bool is_context = vocabulary_.is_context(partial->sort);
  if (partial->term != nullptr) {
    if (is_context) {
      vocabulary_.add_declared(partial->term, scope);
    }
    return partial->term;
  }
  if (!partial->is_unknown()) {
    return complete_node(partial, scope);
  }
  // A sampled binder must not capture a name that is in use elsewhere.
  scope.push_back({kNoSort, vocabulary_.store().name(highest_, {})});
  Term chosen =
      sampler_.term(partial->sort, scope, is_context ? 0 : random_.pick({1, 1, 1, 1, 2, 3}));
  if (chosen == nullptr && vocabulary_.is_name(partial->sort)) {
    chosen = new_name(partial->sort)->term;
  }
  scope.pop_back();
  if (chosen != nullptr) {
    choose(partial, whole(chosen, partial->sort));
  }
  return chosen;
}

Term Unifier::complete_node(Partial* partial, Scope& scope) {
  const Production& production = vocabulary_.grammar().productions[partial->constructor];
  const std::size_t arity = partial->children.size();
  const bool declares =
      vocabulary_.is_context(production.sort) && vocabulary_.is_name(production.places[1]);
  std::array<Term, kMostPlaces> children{};
  for (std::size_t place = 0; place < arity; ++place) {
    Partial* name = resolve(partial->children[place]);
    if (production.binds_at(place) || (declares && place == 1)) {
      if (name->is_unknown()) {
        choose(name, new_name(name->sort));
      }
      children[place] = resolve(name)->term;
    }
  }
  for (std::size_t place = 0; place < arity; ++place) {
    if (children[place] != nullptr) {
      continue;
    }
    const std::size_t outer = scope.size();
    add_binders(production, children, place, scope);
    children[place] = complete(partial->children[place], scope);
    if (!vocabulary_.is_context(production.sort)) {
      scope.resize(outer);
    }
    if (children[place] == nullptr) {
      return nullptr;
    }
  }
  if (declares) {
    scope.push_back({production.places[1], children[1]});
  }
  return vocabulary_.store().make(partial->constructor, Terms(children.data(), arity));
}

void Unifier::add_declared(Partial* context, Scope& scope) {
  for (; Partial* key = child(context, 1); context = child(context, 0)) {
    if (const Term name = resolve(key)->term; name != nullptr && name->constructor == kName) {
      scope.push_back({key->sort, name});
    }
  }
}

}  // namespace fand
