#pragma once

#include <vector>

#include "checker/calculus/calculus.h"

namespace fand::spec {

// For each judgment, the outputs in which a name may be free that is free in none of its inputs:
// one that `fresh` made, or that was opened and not bound again. It errs towards "may".
// An external may give such names. A primitive does so only if `doubts_primitives`.
std::vector<PlaceSet> outputs_with_new_names(const Calculus& calculus,
                                             bool doubts_primitives = false);

}  // namespace fand::spec
