#pragma once

#include "checker/programs/inquiry.h"
#include "oracle/languages/fand/definition.h"

namespace fand {

// The definition's verdict on a goal `G |- A * B`. Where a search cannot settle it but the
// algorithm says "disjoint", this tries to prove `disjoint-sound` for the loaded rules. Throws if
// the goal is of another form, or mentions a variable that is not in scope.
Definition define_for(Inquiry& inquiry, double timeout);

}  // namespace fand
