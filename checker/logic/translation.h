#pragma once

#include "checker/logic/theory.h"

// From rules as they are written to formulas. Both throw `Inexpressible`.

namespace fand::logic {

// Empty if the rule can never apply. Of a function's equation it does not say that no earlier one
// applies.
std::optional<Clause> translate_rule(Theory& theory, const spec::Rule& rule, std::size_t relation);
Clause translate_proposition(Theory& theory, const spec::Proposition& proposition);

// Whether it is a primitive of parts/literals.
bool is_built_in_function(const spec::Calculus& calculus, const spec::Judgment& judgment);

}  // namespace fand::logic
