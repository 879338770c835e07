#pragma once

#include "checker/loader/clauses.h"
#include "checker/loader/helpers.h"

// A rule `E[p] --> E[q]` says no more than `p --> q` and a congruence rule for each form of `E`.
// An engine runs by those, since they build no frame.

namespace fand {

// Gives the rule its `local` form, if it puts back the frame that it has matched and does nothing
// else with it.
void add_local_form(Helpers& helpers, std::span<const Clause> premises,
                    const ParsedLine& conclusion, spec::Rule& rule);

// For when all rules are known. Sets the `quick_step` of each engine that has a use for one.
void add_quick_steps(spec::Calculus& calculus);

}  // namespace fand
