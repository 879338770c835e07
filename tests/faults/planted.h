#pragma once

#include <cstdlib>
#include <string_view>

namespace fand::test {

// In `fand_faulty`, the variable FAND_FAULT names the one fault that is switched on.
inline bool is_planted(std::string_view fault) {
  static const char* const kChosen = std::getenv("FAND_FAULT");  // NOLINT(concurrency-mt-unsafe)
  return kChosen != nullptr && fault == kChosen;
}

}  // namespace fand::test
