#pragma once

#include "checker/plan/calculus.h"
#include "oracle/theorems/findings.h"

namespace fand {

// Sets what a finding says of rules, given how often each was used, by its serial.
void note_rule_use(const Calculus& calculus, const std::vector<std::uint64_t>& uses,
                   bool wants_coverage, Finding& finding);

}  // namespace fand
