#pragma once

#include "checker/figures/latex.h"

namespace fand {

// For text mode, where it stays text.
std::string latex_escaped(std::string_view text);
// For math mode. With `may_break`, a line can end at a space or inside a long word.
std::string latex_formula(const Formula& formula, bool may_break = false);
// The body, after the macros that it uses.
std::string latex_file(const std::string& body, const LatexOptions& options);

}  // namespace fand
