#pragma once

#include "checker/plan/calculus.h"

namespace fand {

// Readies a calculus for search: compiles, numbers and indexes its rules as written, and works out
// which outputs of each premise can affect whether the rest of its rule succeeds, and which can
// wait.
void plan_search(Calculus& calculus);

Calculus planned(spec::Calculus written);

}  // namespace fand
