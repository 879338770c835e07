#pragma once

#include <span>
#include <string>

#include "checker/kernel/proof.h"
#include "checker/plan/calculus.h"

namespace fand {

struct PremiseLine {
  bool has_rule = false;
  const std::string* text = nullptr;
};

// For the kernel: what a use of the rule chooses, going by what it must conclude and by the lines
// of its premises. A rule that does not unify needs none.
std::optional<kernel::Hints> hints_for(const Calculus& calculus, kernel::Universe& universe,
                                       const Limits& limits, const spec::Rule& rule,
                                       const kernel::Statement& needed,
                                       std::span<const PremiseLine> premises);

}  // namespace fand
