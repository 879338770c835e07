#pragma once

#include "checker/plan/calculus.h"
#include "generators/core/random.h"
#include "tests/laws/laws.h"

namespace fand::test {

// Throws a `Violation` unless unification, on these rules and on the same taken as declarative,
// agrees with the engine: on whole goals, on goals with unknown parts, and in random derivations.
void check_unification(const Calculus& calculus, Random& random, LawReport& report);

}  // namespace fand::test
