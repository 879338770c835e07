#pragma once

#include "checker/output/json.h"

namespace fand {

// Checks derivations that are given as JSON, step by step, each by the rule that it names. Only
// functions and negated premises are left to the engine. Gives the number of steps. Throws a
// rejection that names the first wrong step, or `BadReport` if the JSON is not of that form.
std::size_t replay_derivations(const Calculus& calculus, const Json& document,
                               const Limits& limits);

// Throws `BadReport` unless it is a derivation file of a version that can be read.
Json read_derivation_file(const Source& file);

}  // namespace fand
