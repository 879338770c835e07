#pragma once

#include <cstdint>

namespace fand {

// One of `count` equal parts of a campaign. They take turns at its cases.
struct Shard {
  static constexpr std::uint64_t kMost = 1'000'000;

  std::uint64_t number = 1;  // From 1 to `count`.
  std::uint64_t count = 1;

  // Its `turn`th piece of work, counted from 0 among those of all the shards.
  [[nodiscard]] std::uint64_t piece(std::uint64_t turn) const { return turn * count + number - 1; }
};

}  // namespace fand
