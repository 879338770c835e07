#pragma once

#include "checker/output/json.h"

namespace fand {

// Has the kernel check derivations that are given as JSON. Gives the number of steps. Throws a
// rejection that names the first wrong step, or `BadReport` if the JSON is not of that form.
std::size_t replay_derivations(const Calculus& calculus, const Json& document,
                               const Limits& limits);

// Throws `BadReport` unless it is a derivation file of a version that can be read.
Json read_derivation_file(const Source& file);

}  // namespace fand
