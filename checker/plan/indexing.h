#pragma once

#include "checker/plan/calculus.h"

namespace fand {

// Indexes each judgment's rules by constructor, finds those whose goals need no table, and turns
// every pattern that search matches into moves.
void index_rules(Calculus& calculus);

}  // namespace fand
