#pragma once

#include "checker/export/coq_names.h"

namespace fand::coq {

// For each sort with a constructor that binds a sequence or a pattern, the function `group_SORT`,
// which does what `close_group` does.
std::string linkings_text(const Names& names);

}  // namespace fand::coq
