#pragma once

#include "checker/logic/theory.h"

namespace fand::logic {

// Gives each equation of each function the premises that no earlier one applies. A function whose
// value may depend on the order of a judgment's answers is left out.
void order_equations(Theory& theory);

}  // namespace fand::logic
