#pragma once

#include <string>

#include "checker/base/diagnostic.h"

namespace fand {

// The message, its place, the source lines with carets, and then notes and help.
std::string diagnostic_text(const Diagnostic& diagnostic, bool colour = false);

}  // namespace fand
