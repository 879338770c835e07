#pragma once

#include "checker/base/console.h"
#include "checker/engine/solver.h"
#include "checker/languages/polyr/core/syntax.h"
#include "oracle/evaluation/outcome.h"

// What the evaluation rules of `polyr` and `lrec` need from outside.

namespace fand::ml {

// The function `perform` of spec/parts/operations.rules.
Externals console_externals(const Console& console);

// Gives an outcome its text, if its value is a term of either calculus. If that does not have the
// scheme's type, the outcome is stuck.
void print_by_type(const Syntax& syntax, Term scheme, Outcome& outcome, std::size_t most_bytes);

}  // namespace fand::ml
