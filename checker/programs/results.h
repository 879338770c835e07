#pragma once

#include <string>

#include "checker/plan/calculus.h"

namespace fand {

// A program's result as `run` prints it: as its language says, or else in its own notation. `type`
// may be null. Throws past `most_bytes`.
std::string result_text(const Calculus& calculus, Term type, Term value, std::size_t most_bytes);

// The characters of a value that is just a string or a character. They are printed without quotes.
std::optional<std::string> bare_text(const Grammar& grammar, Term value);

}  // namespace fand
