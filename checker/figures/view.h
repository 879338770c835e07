#pragma once

#include <optional>
#include <string>
#include <vector>

#include "checker/engine/derivation.h"

namespace fand {

struct ViewOptions {
  std::optional<std::size_t> depth;  // Of the deepest step that is shown. The root's is 0.
  std::vector<std::string> hidden;   // Judgments, or `conditions` for the side conditions.
  bool hides_elaborations = false;

  [[nodiscard]] bool shows_all() const { return !depth && hidden.empty() && !hides_elaborations; }
};

// Adds the derivation as it is to be drawn, and gives its root. Its terms have no places in the
// source, so subtrees that read alike are one node. The path to a failure is never left out. Throws
// if a hidden name is no judgment's.
Derivations::NodeId add_view(Derivations& derivations, Derivations::NodeId root,
                             const ViewOptions& options);

}  // namespace fand
