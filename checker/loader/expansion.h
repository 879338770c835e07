#pragma once

#include "checker/loader/clauses.h"
#include "checker/loader/helpers.h"

// From clauses to plain rules. Whatever is plain already stays as it is.

namespace fand {

spec::Rule expand_rule(Helpers& helpers, std::span<const Clause> premises,
                       const ParsedLine& conclusion);
spec::Proposition expand_proposition(Helpers& helpers, std::span<const Clause> premises,
                                     std::span<const Clause> conclusions);

}  // namespace fand
