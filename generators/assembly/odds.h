#pragma once

#include <algorithm>
#include <vector>

#include "generators/core/random.h"

namespace fand {

// Options with weights, for many draws.
class Odds {
 public:
  void add(double weight) {
    constexpr double kScale = 4096;
    sums_.push_back((sums_.empty() ? 0 : sums_.back()) +
                    static_cast<std::uint32_t>(kScale * weight));
  }

  [[nodiscard]] bool empty() const { return sums_.empty() || sums_.back() == 0; }

  std::size_t draw(Random& random) const {
    return std::ranges::upper_bound(sums_, random.below(sums_.back())) - sums_.begin();
  }

 private:
  std::vector<std::uint32_t> sums_;
};

}  // namespace fand
