#pragma once

#include <deque>
#include <vector>

#include "generators/core/sampler.h"

namespace fand {

// A term in which some parts are not chosen yet.
struct Partial {
  SortId sort = kNoSort;
  Partial* same_as = nullptr;  // Set once an unknown has been chosen.
  Term term = nullptr;         // Set if it is whole.
  ConstructorId constructor = 0;
  std::vector<Partial*> children;  // With `constructor`, if it is neither unknown nor whole.

  [[nodiscard]] bool is_unknown() const { return term == nullptr && children.empty(); }
};

// Makes and unifies partial terms. Choices can be undone back to a mark.
//
// Binders are treated loosely: two partial terms unify only if their binders have the same name.
// That may miss an instance or make a wrong one, which is harmless, since the engine judges
// whatever comes out.
class Unifier {
 public:
  Unifier(const Vocabulary& vocabulary, Random& random)
      : vocabulary_(vocabulary), random_(random), sampler_(vocabulary, random) {}

  // Forgets all partial terms.
  void reset();

  Partial* unknown(SortId sort);
  Partial* whole(Term term, SortId sort);
  Partial* node(ConstructorId constructor, std::vector<Partial*> children);
  Partial* new_name(SortId sort);

  static Partial* resolve(Partial* partial);
  // Null for an unknown. For a whole term, its children are wrapped.
  Partial* child(Partial* partial, std::size_t place);
  [[nodiscard]] static bool may_have(Partial* partial, ConstructorId constructor);

  bool unify(Partial* left, Partial* right);
  [[nodiscard]] std::size_t mark() const { return trail_.size(); }
  void undo(std::size_t mark);

  // The term, if nothing in it is unknown.
  Term known(Partial* partial);
  // Chooses all that is unknown at random, from `scope` and the binders on the way. A context adds
  // its names to `scope`. Null if some part has no term.
  Term complete(Partial* partial, Scope& scope);
  // The names that a context is known to declare.
  void add_declared(Partial* context, Scope& scope);

 private:
  bool choose(Partial* unknown, Partial* value);
  bool unify_whole(Partial* partial, Term term);
  Term complete_node(Partial* partial, Scope& scope);

  const Vocabulary& vocabulary_;
  Random& random_;
  Sampler sampler_;
  std::deque<Partial> partials_;
  std::vector<Partial*> trail_;
  Level highest_ = 0;
};

}  // namespace fand
