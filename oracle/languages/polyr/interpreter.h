#pragma once

#include "checker/languages/polyr/core/syntax.h"
#include "oracle/evaluation/outcome.h"

namespace fand::ml {

// The reference interpreter for PolyR: Figure 14 of First-Class Cases, as an environment machine on
// the program as it was written. It finds fields and cases by label, and uses `scheme` only to
// print the result. Tail calls take no space.
Outcome interpret(const Syntax& syntax, Term program, Term scheme, const Console& console,
                  const MachineLimits& limits);

}  // namespace fand::ml
