#pragma once

#include <string>

#include "checker/languages/polyr/core/syntax.h"

namespace fand::ml {

// A closed term as an MLPolyR program, without its types. `mutable` and `frozen` have no syntax of
// their own, so they are dropped unless they make a mutable record or copy one. Packing is dropped
// too.
std::string mlpolyr_text(const Syntax& syntax, Term program);

}  // namespace fand::ml
