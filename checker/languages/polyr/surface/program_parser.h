#pragma once

#include "checker/base/limits.h"
#include "checker/languages/polyr/core/syntax.h"

namespace fand::ml {

// An MLPolyR program, which is an expression or some declarations, as a term of PolyR with `?` for
// its types. Throws if it cannot be read.
Term read_mlpolyr(const Syntax& syntax, const SourcePtr& source, const Limits& limits);

}  // namespace fand::ml
