#pragma once

#include <string>

#include "checker/base/limits.h"
#include "checker/terms/term.h"

namespace fand {

// In full, so that it reads back. Throws if it is longer than the limit on output.
std::string exact_text(const Grammar& grammar, Term term, std::string_view what,
                       const Limits& limits);

// In full if that is of a readable size. Otherwise under the aliases that it was written with, and
// cut short if it is still too large.
std::string type_text(const Grammar& grammar, Term type);

}  // namespace fand
