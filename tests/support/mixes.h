#pragma once

#include <cstdint>
#include <string>

namespace fand::test {

// A simply typed lambda calculus with some extensions, and one way to evaluate it.
struct Mix {
  enum class Order : std::uint8_t { LeftToRight, RightToLeft, ByName };

  static constexpr unsigned kAll = 0x1FF;

  // A bit each for booleans, naturals, pairs, sums, lists, `let`, `fix`, quantifiers and recursive
  // types.
  unsigned features = 0;
  Order order = Order::LeftToRight;
  bool has_frames = false;  // And no congruence rules.

  [[nodiscard]] std::string name() const;
  // A rule file, which claims progress and preservation.
  [[nodiscard]] std::string text() const;
};

}  // namespace fand::test
