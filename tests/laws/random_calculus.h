#pragma once

#include <string>

#include "checker/calculus/calculus.h"
#include "generators/core/random.h"

namespace fand::test {

// A small calculus with binders, contexts, partial functions, negation and cycles, and a theorem.
struct RandomCalculus {
  // Its grammar and rules, made without the loader. Loading the text must give the same numbers to
  // sorts, constructors and judgments, and rules that mean the same.
  spec::Calculus intended;
  std::string text;
};

RandomCalculus random_calculus(Random& random);

}  // namespace fand::test
