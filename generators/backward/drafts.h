#pragma once

#include <functional>
#include <span>
#include <vector>

#include "checker/base/arena.h"
#include "checker/base/diagnostic.h"
#include "generators/core/sampler.h"

namespace fand {

struct Cell;

// A term in which some parts may not be chosen yet. It is a whole term, or a cell, or nothing.
struct Draft {
  Term term = nullptr;
  Cell* cell = nullptr;

  explicit operator bool() const { return term != nullptr || cell != nullptr; }
  bool operator==(const Draft&) const = default;

  // What it has come to be. The others are for such a draft.
  [[nodiscard]] Draft resolved() const;
  [[nodiscard]] bool is_unknown() const;
  [[nodiscard]] ConstructorId constructor() const;
  [[nodiscard]] std::size_t arity() const;
  [[nodiscard]] Draft child(std::size_t place) const;
};

// An unknown, or a constructor applied to drafts.
struct Cell {
  Draft value;  // Set once an unknown has been chosen, or a node is known to be whole.
  std::span<Draft> children;
  SortId sort = kNoSort;
  ConstructorId constructor = 0;
  bool is_local = false;  // An unknown that belongs to a negation.
};

inline Draft Draft::resolved() const {
  Draft draft = *this;
  while (draft.cell != nullptr && draft.cell->value) {
    draft = draft.cell->value;
  }
  return draft;
}

inline bool Draft::is_unknown() const {
  return cell != nullptr && cell->children.empty();
}

inline ConstructorId Draft::constructor() const {
  return term != nullptr ? term->constructor : cell->constructor;
}

inline std::size_t Draft::arity() const {
  return term == nullptr ? cell->children.size() : (term->is_leaf() ? 0 : term->arity);
}

inline Draft Draft::child(std::size_t place) const {
  return term != nullptr ? Draft{term->child(place)} : cell->children[place].resolved();
}

// Makes and unifies drafts. Choices can be undone back to a mark.
//
// Binders are treated loosely, and a group has no links until it is whole. That may miss an
// instance or make a wrong one, which is harmless, since the engine judges whatever comes out.
class Drafts {
 public:
  // An unknown, with what is needed to choose it.
  struct Gap {
    Cell* unknown = nullptr;
    bool declares = false;  // It is a binder or a key.
    bool is_rest = false;   // It is the older part of a context.
  };

  Drafts(const Vocabulary& vocabulary, Random& random)
      : vocabulary_(vocabulary),
        store_(vocabulary.store()),
        random_(random),
        sampler_(vocabulary, random) {}

  // Forgets all drafts. With too much work after that, the others throw as at a limit.
  void reset();

  Draft unknown(SortId sort);
  // New names will differ from all of its own.
  Draft whole(Term term);
  // It keeps the span, which must come from `allocate`.
  Draft node(ConstructorId constructor, std::span<Draft> children);
  Draft new_name(SortId sort);

  // For what lives until the next reset.
  template <typename T>
  std::span<T> allocate(std::size_t count) {
    T* const items = arena_.allocate_array<T>(count);
    std::uninitialized_value_construct_n(items, count);
    return {items, count};
  }

  // Resolved, and without any links of a group.
  [[nodiscard]] Draft opened(Draft draft) const;

  bool unify(Draft left, Draft right);
  bool choose(Cell* unknown, Draft value);
  [[nodiscard]] std::size_t mark() const { return trail_.size(); }
  [[nodiscard]] std::span<Cell* const> changed_since(std::size_t mark) const {
    return std::span(trail_).subspan(mark);
  }
  void undo(std::size_t mark);

  // An unknown in it that is not local. If it has none at all, it resolves to a term from now on.
  Cell* unknown_in(Draft draft);

  // As far as the body is known. `at_unknown` gives what stands for the rest.
  Draft substituted(Draft replacement, Term name, Draft body,
                    const std::function<Draft(Draft)>& at_unknown);

  // The first in these, if there is one. `scope` gets the names that are in scope there.
  Gap first_gap(std::span<const Draft> roots, Scope& scope);
  // Chooses a small term for it. False if there is none.
  bool fill(const Gap& gap, Scope& scope);

 private:
  void visit(std::uint64_t count = 1) const;
  bool has_part(Draft draft, const Cell* unknown) const;
  bool unify_nodes(Draft left, Draft right);
  Gap gap_in(Draft draft, SortId sort, Scope& scope);
  Gap gap_in_context(Draft context, Scope& scope);
  Gap gap_in_pattern(Draft draft, SortId sort, SortId owner, Scope& scope);

  const Vocabulary& vocabulary_;
  Store& store_;
  Random& random_;
  Sampler sampler_;
  Arena arena_;
  std::vector<Cell*> trail_;
  Level highest_ = 0;
  mutable std::uint64_t visits_ = 0;
};

}  // namespace fand
