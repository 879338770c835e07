#pragma once

#include <optional>

#include "checker/base/diagnostic.h"
#include "checker/languages/polyr/core/syntax.h"

// Principal types for PolyR, by algorithm W. Nothing here is trusted: the rules check the result.

namespace fand::ml {

// The closed program with each `?` filled in, and with its type abstractions and instances. Null if
// it has no type.
Term infer(const Syntax& syntax, Term program);

// Why it has none, if that is so.
std::optional<Diagnostic> inference_error(const Syntax& syntax, Term program,
                                          const SourcePtr& source);

// Whether the program is declarations alone. The parser ends those with a `()` that is not written.
bool only_declares(const Syntax& syntax, Term program);

}  // namespace fand::ml
