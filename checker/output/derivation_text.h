#pragma once

#include <string>

#include "checker/engine/derivation.h"

namespace fand {

// The tree with its root first, a step on each line. Long terms are cut short, and a large
// subtree that occurs again is drawn once. Throws if the text would pass `most_bytes`.
// Unless `columns` is 0, longer lines are wrapped.
std::string derivation_text(const Derivations& derivations, Derivations::NodeId root,
                            std::size_t most_bytes, std::size_t columns = 0);

}  // namespace fand
