#pragma once

#include "checker/engine/solver.h"
#include "native/ir/program.h"

namespace fand::native {

// From System F to A-normal form. `typing` derives a closed term's type by the rules of `systemf`
// or `exists`. A type abstraction becomes a function of no arguments.
ir::Program lower(Store& store, const Answer& typing);

}  // namespace fand::native
