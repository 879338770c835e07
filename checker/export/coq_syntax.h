#pragma once

#include "checker/export/coq_names.h"

namespace fand::coq {

// The texts of Syntax.v and Substitution.v.
std::string syntax_text(const Names& names);
std::string substitution_text(const Names& names);

}  // namespace fand::coq
