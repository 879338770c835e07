#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "generators/core/random.h"

namespace fand {

// A choice that is made again and again, and that turns to the settings which have lately given
// most for their cost. None is ever given up.
class Dial {
 public:
  explicit Dial(std::size_t settings) : records_(settings) {}

  std::size_t turn(Random& random) {
    constexpr double kFullWeight = 100;
    constexpr int kLeastWeight = 12;
    const double best = std::ranges::max(records_, {}, &Record::rate).rate();
    weights_.clear();
    for (const Record& record : records_) {
      const double share = record.rate() / best;
      weights_.push_back(kLeastWeight + static_cast<int>(kFullWeight * share * share));
    }
    last_ = random.weighted(weights_);
    return *last_;
  }

  // For the last turn, if there has been one since the last credit.
  void credit(double gain, double cost) {
    constexpr double kMemory = 0.995;
    if (last_) {
      Record& record = records_[*last_];
      record = {record.gain * kMemory + gain, record.cost * kMemory + cost};
    }
    last_.reset();
  }

 private:
  struct Record {
    double gain = 1;
    double cost = 1000;

    [[nodiscard]] double rate() const { return gain / cost; }
  };

  std::vector<Record> records_;
  std::vector<int> weights_;
  std::optional<std::size_t> last_;
};

}  // namespace fand
