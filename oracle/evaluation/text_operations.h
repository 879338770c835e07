#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "checker/base/console.h"
#include "native/ir/program.h"

// The operations on texts, input and output, for the interpreters.

namespace fand {

using Datum = std::variant<std::int64_t, std::string>;

// A tuple or a list is its elements in a row, and `()` is none. Empty if the arguments do not have
// the operation's type. Throws `RunFailed` if an index is out of bounds.
std::optional<std::vector<Datum>> perform(ir::Op op, const std::vector<Datum>& arguments,
                                          const Console& console, std::size_t longest_string);

}  // namespace fand
