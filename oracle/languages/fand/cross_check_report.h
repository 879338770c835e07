#pragma once

#include <cstdint>
#include <string>

#include "checker/output/json.h"
#include "oracle/languages/fand/cross_check.h"

// What `fand test --cross-check` says.

namespace fand {

// An unsound pair is a no. Otherwise an undecided pair without variables leaves it undecided.
Status cross_check_status(const CrossCheck& found);

std::string cross_check_text(const CrossCheck& found, std::uint64_t seed);
Json cross_check_json(const CrossCheck& found, const std::string& calculus, std::uint64_t seed);

}  // namespace fand
