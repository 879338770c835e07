#pragma once

#include <string>

#include "checker/programs/target.h"

namespace fand {

// A program's result as `run` prints it. An F& result prints by its static `type`, since labels
// are gone from the value; any other prints in its own notation. Throws past `most_bytes`.
std::string result_text(const Calculus& calculus, Term type, Term value, std::size_t most_bytes);

}  // namespace fand
