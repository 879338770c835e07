#include "checker/terms/binding.h"

#include <algorithm>
#include <array>
#include <unordered_map>
#include <unordered_set>

#include "checker/base/deep_stack.h"
#include "checker/terms/normal_form.h"

namespace fand {
namespace {

// A term may be far larger as a tree than as a graph, so traversals remember the large nodes.
constexpr std::uint32_t kWorthRemembering = 48;

using Children = std::array<Term, kMostPlaces>;

// Whether the child at `place` can hold an occurrence of `name` that is free in `term`.
bool exposes(const Production& production, Term term, std::size_t place, Level name) {
  if (!term->child(place)->may_mention(name) || production.binds_at(place)) {
    return false;
  }
  for (std::size_t binder = 0; (production.binders >> binder) != 0; ++binder) {
    if (production.binds_in(binder, place) && term->child(binder)->level() == name) {
      return false;
    }
  }
  return true;
}

// Of two binders with one name, the later hides the earlier where their scopes overlap.
bool is_hidden(const Production& production, Term term, std::size_t binder, std::size_t place) {
  for (std::size_t later = binder + 1; (production.binders >> later) != 0; ++later) {
    if (production.binds_in(later, place) &&
        term->child(later)->level() == term->child(binder)->level()) {
      return true;
    }
  }
  return false;
}

class Occurrence {
 public:
  Occurrence(const Grammar& grammar, Level name) : grammar_(grammar), name_(name) {}

  bool in(Term term) {
    if (term->is_leaf()) {
      return term->may_mention(name_);
    }
    if (term->size >= kWorthRemembering && !visited_.insert(term).second) {
      return false;
    }
    check_stack();
    const Production& production = grammar_.productions[term->constructor];
    for (std::size_t place = term->arity; place-- > 0;) {
      if (exposes(production, term, place, name_) && in(term->child(place))) {
        return true;
      }
    }
    return false;
  }

 private:
  const Grammar& grammar_;
  Level name_;
  std::unordered_set<Term> visited_;
};

class Substitution {
 public:
  Substitution(Store& store, Term replacement, Level name)
      : store_(store), replacement_(replacement), name_(name) {}

  Term apply(Term term) {
    if (!term->may_mention(name_)) {
      return term;
    }
    if (term->is_leaf()) {
      return replacement_->constructor == kName ? replacement_ : term;
    }
    const Production& production = store_.production(term);
    if (production.is_variable && production.sort == store_.production(replacement_).sort) {
      return replacement_;
    }
    if (replacement_->constructor == kName) {
      term = with_room_for_key(term);
    }
    if (term->size < kWorthRemembering) {
      return descend(term);
    }
    if (const auto found = results_.find(term); found != results_.end()) {
      return found->second;
    }
    check_stack();
    const Term result = descend(term);
    return results_[term] = result;
  }

 private:
  // An entry of a map whose key is renamed replaces the one with its new key.
  Term with_room_for_key(Term term) {
    const Grammar& grammar = store_.grammar();
    const bool renames_key =
        grammar.has_maps && grammar.sorts[store_.production(term).sort].is_map &&
        replacement_->level() != name_ && term->may_mention(replacement_->level()) &&
        without_key(store_, term, store_.name(name_, {})) != term;
    return renames_key ? without_key(store_, term, replacement_) : term;
  }

  Term descend(Term original) {
    const Production& production = store_.production(original);
    const Term term = production.binders == 0 ? original : avoid_capture(original);
    Children children;  // NOLINT(*-member-init): only those set are read.
    bool changed = false;
    for (std::size_t place = 0; place < term->arity; ++place) {
      const Term child = term->child(place);
      children[place] = exposes(production, term, place, name_) ? apply(child) : child;
      changed = changed || children[place] != child;
    }
    if (!changed) {
      return original;
    }
    return store_.make(term->constructor, Terms(children.data(), term->arity), in_note(term->note));
  }

  Term avoid_capture(Term term) {
    const Production& production = store_.production(term);
    for (std::size_t place = 0; place < term->arity; ++place) {
      const Term binder = term->child(place);
      if (production.binds_at(place) && binder->level() != name_ &&
          occurs_free(store_.grammar(), binder->level(), replacement_)) {
        const Level unused = std::max({term->highest, replacement_->highest, name_}) + 1;
        term = rename_binder(store_, term, place, store_.name(unused, binder->text()));
      }
    }
    return term;
  }

  // `List[A]` becomes `List[Int]`, so that the alias keeps its name.
  Term in_note(Term note) {
    if (note == nullptr || note->arity == 0) {
      return note;
    }
    std::vector<Term> alias;
    for (const Term part : note->children()) {
      alias.push_back(apply(part));
    }
    return store_.rebuild(note, alias, nullptr);
  }

  Store& store_;
  Term replacement_;
  Level name_;
  std::unordered_map<Term, Term> results_;
};

// Each binder takes the first canonical level above those inside it, which depends on nothing
// outside the term.
Term with_canonical_binders(Store& store, Term term) {
  const Production& production = store.production(term);
  for (std::size_t place = term->arity; place-- > 0;) {
    if (production.binds_at(place)) {
      const Level level = std::max(term->highest, kFirstCanonicalLevel) + 1;
      term = rename_binder(store, term, place, store.name(level, {}));
    }
  }
  return term;
}

}  // namespace

bool occurs_free(const Grammar& grammar, Level name, Term term) {
  return term->may_mention(name) && Occurrence(grammar, name).in(term);
}

bool occurs_free(Store& store, Level name, Term term) {
  const Grammar& grammar = store.grammar();
  if (term->may_mention(name) && !term->is_leaf() &&
      grammar.sorts[store.production(term).sort].empty) {
    return store.contexts().mentions(grammar, term, name);
  }
  return occurs_free(grammar, name, term);
}

Term substitute(Store& store, Term replacement, Level name, Term term) {
  return term->may_mention(name) ? Substitution(store, replacement, name).apply(term) : term;
}

Term rename_binder(Store& store, Term term, std::size_t place, Term name) {
  const Production& production = store.production(term);
  for (std::size_t sibling = 0; (production.binders >> sibling) != 0; ++sibling) {
    const Term binder = term->child(sibling);
    if (sibling != place && production.binds_at(sibling) && binder->level() == name->level()) {
      term = rename_binder(store, term, sibling, store.name(term->highest + 1, binder->text()));
    }
  }
  const Level old = term->child(place)->level();
  Children children{};
  for (std::size_t other = 0; other < term->arity; ++other) {
    const Term child = term->child(other);
    const bool bound_here =
        production.binds_in(place, other) && !is_hidden(production, term, place, other);
    children[other] = bound_here ? substitute(store, name, old, child) : child;
  }
  children[place] = name;
  return store.make(term->constructor, Terms(children.data(), term->arity), term->note);
}

Term canonical(Store& store, Term term) {
  if (term->canonical != nullptr) {
    return term->canonical;
  }
  if (term->is_leaf()) {
    return term->canonical = term->constructor == kName ? store.name(term->level(), {}) : term;
  }
  check_stack();
  Children children;  // NOLINT(*-member-init): only those set are read.
  for (std::size_t place = 0; place < term->arity; ++place) {
    children[place] = canonical(store, term->child(place));
  }
  const Term plain = store.make(term->constructor, Terms(children.data(), term->arity));
  return term->canonical = with_canonical_binders(store, plain);
}

}  // namespace fand
