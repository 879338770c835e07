#pragma once

#include <vector>

#include "checker/rules/calculus.h"

namespace fand {

// For each judgment, whether it is a function that is sure to have a value for all inputs: it has
// an equation without conditions for every constructor, and recurses only on that one's parts.
// A function that can lead to a judgment in `avoided` does not count.
std::vector<bool> total_functions(const Calculus& calculus, std::vector<bool> avoided);

}  // namespace fand
