#pragma once

#include "checker/languages/systemf/target.h"
#include "checker/terms/store.h"
#include "oracle/evaluation/outcome.h"

namespace fand {

// The reference interpreter: an environment machine for closed `systemf` terms. Types are ignored.
// Its stack holds only work that remains, so tail calls take no space. In the value that it gives,
// every function is `\(x: ()) -> x`.
Outcome run_machine(Store& store, const TargetSyntax& syntax, Term program, const Console& console,
                    const MachineLimits& limits = {});

}  // namespace fand
