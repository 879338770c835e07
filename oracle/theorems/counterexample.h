#pragma once

#include "generators/workshop/shrinking.h"
#include "oracle/theorems/findings.h"

namespace fand {

// In which an exhaustive case may meet its premises. There may be no end of them.
constexpr std::size_t kMostWays = 256;

// The values, the failed conclusion and the derivations, for values on which the proposition fails.
Counterexample describe_counterexample(Solver& solver, const Proposition& proposition,
                                       const Values& values);
// The same for a trial of this solver's that has failed.
Counterexample describe_trial(Solver& solver, const Proposition& proposition, const Trial& trial);

}  // namespace fand
