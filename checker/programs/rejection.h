#pragma once

#include "checker/engine/failure.h"

namespace fand {

// Words a failure, with the wording that the rule file gives it. `source` is where the terms were
// written, or null if the rules made them.
Diagnostic word_rejection(Solver& solver, const Failure& failure, const SourcePtr& source);

}  // namespace fand
