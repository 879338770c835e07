#include "checker/engine/patterns.h"

#include <algorithm>
#include <array>

namespace fand {
namespace {

// Null if a binder would have to take a name that is free in its scope.
[[gnu::noinline]] Term open_binders(Store& store, const Pattern& pattern, Term term, Term* slots) {
  for (std::size_t place = 0; (pattern.binders >> place) != 0; ++place) {
    const Pattern& binder = pattern.children[place];
    if (!has_place(pattern.binders, place) || binder.kind == Pattern::Kind::Any) {
      continue;
    }
    if (binder.kind == Pattern::Kind::Bind) {
      const Terms earlier(slots, binder.index);
      const Level name = term->child(place)->level();
      const auto clashes = [&](Term other) {
        return other->may_mention(name) && occurs_free(store, name, other);
      };
      if (std::ranges::any_of(earlier, clashes)) {
        Level highest = term->highest;
        for (const Term other : earlier) {
          highest = std::max(highest, other->highest);
        }
        term =
            rename_binder(store, term, place, store.name(highest + 1, term->child(place)->text()));
      }
      slots[binder.index] = term->child(place);
    } else if (const Term name = build(store, binder, slots);
               name->level() != term->child(place)->level()) {
      if (occurs_free(store.grammar(), name->level(), term)) {
        return nullptr;
      }
      term = rename_binder(store, term, place, name);
    }
  }
  return term;
}

bool match_node(Store& store, const Pattern& pattern, Term term, Term* slots) {
  if (term->constructor != pattern.index) {
    return false;
  }
  if (pattern.binders != 0) [[unlikely]] {
    term = open_binders(store, pattern, term, slots);
    if (term == nullptr) {
      return false;
    }
  }
  for (std::size_t place = 0; place < term->arity; ++place) {
    const Pattern& child = pattern.children[place];
    if (child.kind == Pattern::Kind::Bind) {
      slots[child.index] = term->child(place);
    } else if (!match(store, child, term->child(place), slots)) {
      return false;
    }
  }
  return true;
}

}  // namespace

bool match_pattern(Store& store, const Pattern& pattern, Term term, Term* slots) {
  switch (pattern.kind) {
    case Pattern::Kind::Node:
      return match_node(store, pattern, term, slots);
    case Pattern::Kind::Constant:
      return term->number() == pattern.number && term->text() == pattern.text;
    case Pattern::Kind::Slot:
      return equal(store, slots[pattern.index], term);
    default:
      return equal(store, build(store, pattern, slots), term);
  }
}

Term build_pattern(Store& store, const Pattern& pattern, const Term* slots) {
  if (pattern.kind == Pattern::Kind::Constant) {
    return store.leaf(static_cast<Leaf>(pattern.index), pattern.number, pattern.text);
  }
  std::array<Term, kMostPlaces> children;  // NOLINT(*-member-init): only those set are read.
  std::size_t count = 0;
  for (const Pattern& child : pattern.children) {
    children[count++] = build(store, child, slots);
  }
  if (pattern.kind == Pattern::Kind::Substitute) {
    return substitute(store, children[0], children[1]->level(), children[2]);
  }
  return store.make(pattern.index, Terms(children.data(), count));
}

bool side_condition(Store& store, const Step& step, Term* slots) {
  const auto input = [&](std::size_t place) { return build(store, step.inputs[place], slots); };
  Term output = nullptr;
  switch (step.kind) {
    case Step::Kind::Occurs:
      return occurs_free(store, input(0)->level(), input(1));
    case Step::Kind::Lookup:
      output = store.contexts().find(input(0), input(1)->level());
      break;
    case Step::Kind::Fresh: {
      Level highest = 0;
      for (const Term earlier : Terms(slots, step.first_slot)) {
        highest = std::max(highest, earlier->highest_free);
      }
      output = store.name(highest + 1, step.outputs[0].text);
      break;
    }
    default:
      output = input(0);
  }
  slots[step.first_slot] = output;
  return output != nullptr &&
         match_by_moves(store, step.moves, step.outputs, slots, step.first_slot);
}

Term sketch(Store& store, const Pattern& pattern, Terms slots) {
  if (pattern.kind == Pattern::Kind::Node) {
    std::vector<Term> children;
    children.reserve(pattern.children.size());
    for (const Pattern& child : pattern.children) {
      children.push_back(sketch(store, child, slots));
    }
    return store.make(pattern.index, children);
  }
  const bool is_open = pattern.kind == Pattern::Kind::Any || pattern.kind == Pattern::Kind::Bind ||
                       (pattern.kind == Pattern::Kind::Slot && pattern.index >= slots.size());
  return is_open ? store.hole(pattern.text.empty() ? "_" : pattern.text)
                 : build(store, pattern, slots.data());
}

}  // namespace fand
