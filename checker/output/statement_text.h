#pragma once

#include <string>
#include <vector>

#include "checker/base/diagnostic.h"
#include "checker/calculus/calculus.h"

namespace fand {

// A proposition as a sentence, with the quantifiers that its lines leave unsaid.
std::string statement_text(const spec::Proposition& proposition);

// Warnings for the equations that say nothing, since one side matches anything.
std::vector<Diagnostic> idle_equations(const spec::Proposition& proposition);

// Warnings about metavariables that occur once, where that is probably a slip.
std::vector<Diagnostic> lone_metavariables(const Grammar& grammar,
                                           const spec::Proposition& proposition);

}  // namespace fand
