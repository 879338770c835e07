#pragma once

#include <cstddef>
#include <cstdint>

namespace fand {

// The bounds that keep hostile input from hanging the tool. Each has a flag.
struct Limits {
  std::size_t source_bytes = std::size_t{16} << 20;
  std::size_t nesting = 10'000;
  std::uint64_t steps = 20'000'000;
  std::size_t output_bytes = std::size_t{64} << 20;
};

}  // namespace fand
