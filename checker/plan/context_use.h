#pragma once

#include "checker/plan/calculus.h"

namespace fand {

// Sets `Judgment::shares_closed_goals`.
void plan_sharing(Calculus& calculus);

}  // namespace fand
