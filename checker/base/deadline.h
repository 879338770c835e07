#pragma once

#include <optional>

#include "checker/base/interruption.h"
#include "checker/base/stopwatch.h"

namespace fand {

class Deadline {
 public:
  explicit Deadline(std::optional<double> seconds) : seconds_(seconds) {}

  // An interruption brings it forward.
  [[nodiscard]] bool has_passed() const {
    return is_interrupted() || (seconds_ && clock_.seconds() > *seconds_);
  }

 private:
  Stopwatch clock_;
  std::optional<double> seconds_;
};

}  // namespace fand
