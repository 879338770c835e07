#pragma once

#include "checker/calculus/calculus.h"
#include "checker/terms/store.h"
#include "generators/core/random.h"

namespace fand::test {

// Terms with so few names that they clash in every way: a binder may have the name of another, or
// of a free variable. Different names may be spelt alike, or like a keyword.
class RandomTerms {
 public:
  RandomTerms(Store& store, Random& random) : store_(store), random_(random) {}

  Term term(SortId sort, int depth);

  // Inputs that the rule's conclusion is likely to match.
  std::vector<Term> inputs_for(const spec::Rule& rule);

  // The same term, with other names for its binders.
  Term with_binders_renamed(Term term);

 private:
  Term name(SortId sort);
  Term instance(const spec::Schema& schema, std::vector<Term>& values);

  Store& store_;
  Random& random_;
  const char* odd_spelling_ = random_.pick({"x", "a", "z", "o", "O", "then"});
};

}  // namespace fand::test
