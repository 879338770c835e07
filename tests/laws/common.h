#pragma once

#include <optional>
#include <string>

#include "checker/base/diagnostic.h"

namespace fand::test {

// It is thrown.
struct Violation {
  std::string text;
};

// Empty if the search gives up.
template <typename Search>
auto if_decided(const Search& search) -> std::optional<decltype(search())> {
  try {
    return search();
  } catch (const Error& error) {
    if (error.diagnostic.status != Status::Undecided) {
      throw;
    }
    return std::nullopt;
  }
}

}  // namespace fand::test
