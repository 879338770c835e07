#pragma once

#include "generators/rapidcheck/generators.h"

namespace fand {

// Most well-typed terms are values, or nearly. So unless the workshop has a tuned generator, this
// draws several programs, and gives the one whose run uses most rules.
Values lively_program(Workshop& workshop, const rc::Gen<Sample>& programs, const rc::Random& source,
                      int size);

}  // namespace fand
