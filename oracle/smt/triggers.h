#pragma once

#include "oracle/smt/formulas.h"

namespace fand {

// When Z3 should use a lemma: when all its premises' judgments are at hand, or its conclusion's
// are. Other applications join in as needed, so that every variable is matched.
std::vector<Exprs> choose_triggers(const Exprs& variables, const Exprs& premises,
                                   const z3::expr& conclusion);

}  // namespace fand
