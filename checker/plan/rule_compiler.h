#pragma once

#include "checker/plan/calculus.h"

// Turns rules as written into steps over numbered slots. Of the planned calculus, only the
// judgments' signatures and `new_names` are read.

namespace fand {

Rule compile_rule(const Calculus& calculus, const spec::RulePtr& rule);
Proposition compile_proposition(const Calculus& calculus, const spec::Proposition& proposition);
Explanation compile_explanation(const Calculus& calculus, const spec::Explanation& explanation);

}  // namespace fand
