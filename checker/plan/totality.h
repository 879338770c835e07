#pragma once

#include <vector>

#include "checker/plan/calculus.h"

namespace fand {

// Whether `argument` builds what matching `whole` finds strictly inside a term.
bool is_part_of(const Pattern& whole, const Pattern& argument);

// For each judgment, whether it is a function that is sure to have a value for all inputs: it has
// an equation without conditions for every constructor, and all the recursion that it can lead to
// is on parts of an input. One that can lead to a primitive, an external or a judgment in `avoided`
// does not count.
std::vector<bool> total_functions(const Calculus& calculus, const std::vector<bool>& avoided);

}  // namespace fand
