#include "checker/engine/patterns.h"

#include <algorithm>
#include <array>
#include <bit>

namespace fand {
namespace {

using Children = std::array<Term, kMostPlaces>;

Level highest_among(Term term, Terms others) {
  Level highest = term->highest;
  for (const Term other : others) {
    highest = std::max(highest, other->highest);
  }
  return highest;
}

bool has_twin(const Pattern& pattern, Term term, std::size_t place) {
  for (std::size_t other = 0; (pattern.binders >> other) != 0; ++other) {
    if (other != place && has_place(pattern.binders, other) &&
        term->child(other)->level() == term->child(place)->level()) {
      return true;
    }
  }
  return false;
}

// Gives each binder that the pattern leaves open a name that nothing else has.
Term open_new_binders(Store& store, const Pattern& pattern, Term term, Term* slots) {
  for (std::size_t place = 0; (pattern.binders >> place) != 0; ++place) {
    const Pattern& binder = pattern.children[place];
    if (!has_place(pattern.binders, place) || binder.kind != Pattern::Kind::Bind) {
      continue;
    }
    const Terms earlier(slots, binder.index);
    const Level name = term->child(place)->level();
    const auto clashes = [&](Term other) {
      return other->may_mention(name) && occurs_free(store, name, other);
    };
    if (std::ranges::any_of(earlier, clashes) || has_twin(pattern, term, place)) {
      const Term unused = store.name(highest_among(term, earlier) + 1, term->child(place)->text());
      term = rename_binder(store, term, place, unused);
    }
    slots[binder.index] = term->child(place);
  }
  return term;
}

// Gives the other binders the names that the pattern says, from left to right. False if one is free
// in its scope. The result need not be a term's children: two binders may end up with one name.
bool name_known_binders(Store& store, const Pattern& pattern, Term term, const Term* slots,
                        Children& children) {
  Children names{};
  std::size_t count = 0;
  for (std::size_t place = 0; (pattern.binders >> place) != 0; ++place) {
    if (has_place(pattern.binders, place) && !pattern.children[place].matches_anything()) {
      names.at(count++) = children.at(place) = build(store, pattern.children[place], slots);
    }
  }
  const Children wanted = children;
  // Several binders must first be out of each other's way.
  for (std::size_t place = 0; std::popcount(pattern.binders) > 1 && place < term->arity; ++place) {
    if (wanted.at(place) != nullptr) {
      const Level unused = highest_among(term, Terms(names.data(), count)) + 1;
      term = rename_binder(store, term, place, store.name(unused, {}));
    }
  }
  std::ranges::copy(term->children(), children.begin());
  const Production& production = store.production(term);
  for (std::size_t place = 0; place < term->arity; ++place) {
    const Term name = wanted.at(place);
    if (name == nullptr || name->level() == children.at(place)->level()) {
      continue;
    }
    for (std::size_t scope = 0; scope < term->arity; ++scope) {
      if (!production.binds_in(place, scope) || production.binds_at(scope)) {
        continue;
      }
      if (occurs_free(store.grammar(), name->level(), children.at(scope))) {
        return false;
      }
      children.at(scope) = substitute(store, name, children.at(place)->level(), children.at(scope));
    }
    children.at(place) = name;
  }
  return true;
}

[[gnu::always_inline]] inline bool match_children(Store& store, const Pattern& pattern,
                                                  const Term* children, Term* slots) {
  for (const Pattern& child : pattern.children) {
    if (child.kind == Pattern::Kind::Bind) {
      slots[child.index] = *children;
    } else if (!match(store, child, *children, slots)) {
      return false;
    }
    ++children;
  }
  return true;
}

[[gnu::noinline]] bool match_binders(Store& store, const Pattern& pattern, Term term, Term* slots) {
  Children children{};
  return name_known_binders(store, pattern, open_new_binders(store, pattern, term, slots), slots,
                            children) &&
         match_children(store, pattern, children.data(), slots);
}

bool match_node(Store& store, const Pattern& pattern, Term term, Term* slots) {
  if (term->constructor != pattern.index) {
    return false;
  }
  if (pattern.binders != 0) [[unlikely]] {
    return match_binders(store, pattern, term, slots);
  }
  return match_children(store, pattern, term->children().data(), slots);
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
      output = newest_entry(store, input(0), input(1));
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
