#pragma once

#include "checker/languages/polyr/core/syntax.h"

namespace fand::ml {

// Whether every instance of the closed scheme `specific` is an instance of `general`. It shares no
// code with unification, so that it can judge inference.
bool is_as_general(const Syntax& syntax, Term general, Term specific);

}  // namespace fand::ml
