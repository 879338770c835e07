#pragma once

#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <utility>
#include <vector>

namespace fand {

// SplitMix64. Its draws are the same on every platform, which the standard distributions' are not.
class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(seed) {}

  std::uint64_t next() {
    std::uint64_t bits = state_ += 0x9E3779B97F4A7C15ULL;
    bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9ULL;
    bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EBULL;
    return bits ^ (bits >> 31);
  }

  // From 0 up to, but not including, `bound`, which is at least 1 and below 2^32.
  std::size_t below(std::size_t bound) { return ((next() >> 32) * bound) >> 32; }

  int between(int lowest, int highest) {
    return highest <= lowest ? lowest : lowest + static_cast<int>(below(highest - lowest + 1));
  }

  bool chance(int percent) { return between(1, 100) <= percent; }

  template <typename T>
  T pick(const std::vector<T>& items) {
    return items[below(items.size())];
  }

  template <typename T>
  T pick(std::initializer_list<T> items) {
    return items.begin()[below(items.size())];
  }

  // An index, with chances in proportion to `weights`, which are not all zero.
  template <typename Weights>
  std::size_t weighted(const Weights& weights) {
    std::size_t total = 0;
    for (const int weight : weights) {
      total += weight;
    }
    std::size_t index = 0;
    for (std::size_t left = below(total); left >= static_cast<std::size_t>(weights[index]);
         ++index) {
      left -= weights[index];
    }
    return index;
  }

  template <typename T>
  void shuffle(std::vector<T>& items) {
    for (std::size_t count = items.size(); count > 1; --count) {
      std::swap(items[count - 1], items[below(count)]);
    }
  }

 private:
  std::uint64_t state_;
};

}  // namespace fand
