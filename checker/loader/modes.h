#pragma once

#include <functional>

#include "checker/calculus/calculus.h"
#include "checker/loader/outline.h"

// A rule that is stated once for several judgments, as with `<=>` for both `=>` and `<=`.

namespace fand {

// mode ::= "mode" token "is" token ("or" token)+
void declare_mode(spec::Calculus& calculus, const SourcePtr& file, const Block& block);

// Is given a rule or a theorem in a file of its own, and the tokens that its name lacks.
using UseBlock = std::function<void(const SourcePtr&, const Block&, const std::string&)>;

// Calls `use` on the block; or if that mentions a mode, on a copy for each of its meanings.
void for_each_mode(const spec::Calculus& calculus, const SourcePtr& file, const Block& block,
                   const UseBlock& use);

}  // namespace fand
