#pragma once

#include "generators/core/editing.h"
#include "generators/core/random.h"
#include "generators/core/vocabulary.h"

namespace fand {

// Random terms of any sort, from the grammar alone. They are well scoped, and nothing more.
class Sampler {
 public:
  Sampler(const Vocabulary& vocabulary, Random& random)
      : vocabulary_(vocabulary), random_(random) {}

  // A term of about `size` nodes. Null if the sort has none, or none in this scope.
  // A context adds the names that it declares to `scope`.
  Term term(SortId sort, Scope& scope, int size);

  // A small change at a random place: another subterm, a new one, or two children swapped.
  // `donors` are terms from which a subterm may be borrowed.
  Term mutate(Term term, SortId sort, const Scope& scope, const std::vector<Term>& donors);

 private:
  Term leaf(SortId sort, const Scope& scope);
  Term node(ConstructorId constructor, Scope& scope, int size);
  Term context(SortId sort, Scope& scope, int size);
  Term replacement(Term original, SortId sort, Scope& scope, const std::vector<Term>& donors);

  const Vocabulary& vocabulary_;
  Random& random_;
};

}  // namespace fand
