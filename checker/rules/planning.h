#pragma once

#include "checker/rules/calculus.h"

namespace fand {

// Readies a calculus for search: numbers its rules, indexes them by constructor, and works out
// which outputs of each premise can affect whether the rest of its rule succeeds.
void plan_search(Calculus& calculus);

}  // namespace fand
