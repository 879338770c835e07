#pragma once

#include "checker/plan/calculus.h"

namespace fand {

// Finds the outputs that search can leave until they are read, such as elaborations, and the steps
// that serve only those and cannot fail. The rules must be indexed, and their demands known.
void plan_deferral(Calculus& calculus);

}  // namespace fand
