#pragma once

#include <cstdint>

namespace fand {

// Integers have 63 bits, and wrap.
constexpr std::int64_t wrap(std::uint64_t value) {
  return static_cast<std::int64_t>(value << 1) >> 1;
}

constexpr std::int64_t wrapping_add(std::int64_t left, std::int64_t right) {
  return wrap(static_cast<std::uint64_t>(left) + static_cast<std::uint64_t>(right));
}

constexpr std::int64_t wrapping_subtract(std::int64_t left, std::int64_t right) {
  return wrap(static_cast<std::uint64_t>(left) - static_cast<std::uint64_t>(right));
}

constexpr std::int64_t wrapping_multiply(std::int64_t left, std::int64_t right) {
  return wrap(static_cast<std::uint64_t>(left) * static_cast<std::uint64_t>(right));
}

// Truncates. The divisor must not be zero.
constexpr std::int64_t wrapping_divide(std::int64_t left, std::int64_t right) {
  return wrap(static_cast<std::uint64_t>(left / right));
}

}  // namespace fand
