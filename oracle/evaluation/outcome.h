#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "checker/base/console.h"
#include "checker/base/limits.h"
#include "checker/terms/term.h"

namespace fand {

// For a reference interpreter.
struct MachineLimits {
  std::uint64_t steps = UINT64_MAX;
  std::size_t frames = 10'000'000;
  std::size_t string_bytes = std::size_t{1} << 30;
  std::size_t result_bytes = Limits().output_bytes;
};

// How a run ended.
struct Outcome {
  enum class Kind : std::uint8_t {
    Value,
    Failed,  // By `error`, by division by zero, or for want of stack or memory.
    Stuck,   // No rule applies: the program was not type safe.
    OutOfSteps,
  };

  Kind kind = Kind::Value;
  Term value = nullptr;  // For `Stuck`, the term that is stuck, if there is one to show.
  std::string reason;
  std::optional<std::string> text;  // The value as it prints, from an engine that gives no term.
  Term world = nullptr;             // The second output of the judgment that accepted the value.

  // Whether it was cut short, and so says nothing of what the program means.
  [[nodiscard]] bool ran_out() const {
    return kind == Kind::OutOfSteps ||
           (kind == Kind::Failed && (reason == "out of stack" || reason == "out of memory"));
  }
};

}  // namespace fand
