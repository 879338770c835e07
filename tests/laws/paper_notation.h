#pragma once

#include "generators/core/random.h"
#include "tests/laws/laws.h"

namespace fand::test {

// Makes a calculus with a random subsort and random frames, and rules that use sequences, groups of
// binders, maps, middles and `for all`. Throws a `Violation` unless the engine and the kernel both
// give the answers that those are documented to mean, and the derivations verify.
void check_paper_notation(Random& random, LawReport& report, std::string& text);

}  // namespace fand::test
