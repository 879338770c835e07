#pragma once

#include "checker/plan/calculus.h"

namespace fand {

// The operation on literals that has the judgment's name and sorts, or null.
Primitive find_primitive(const Grammar& grammar, const Judgment& judgment);

}  // namespace fand
