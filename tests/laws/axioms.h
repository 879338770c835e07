#pragma once

#include <cstddef>
#include <string>

#include "checker/plan/calculus.h"
#include "generators/core/random.h"

namespace fand::test {

struct AxiomCheck {
  std::size_t instances = 0;  // Of axioms, that the kernel could decide.
  std::string falsehood;      // The first that is false, if any is.
};

// Has the solver's theory state all that it can about each judgment, and works out each fact on
// small terms, with its symbols read as the kernel's relations. Where there are more than `most`
// ways to choose the terms, that many are taken at random.
AxiomCheck check_axioms(const Calculus& calculus, Random& random, std::size_t most);

}  // namespace fand::test
