#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "checker/terms/term.h"

namespace fand {

// Receives each line that a program prints, without its newline.
using LineSink = std::function<void(std::string_view)>;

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
  std::optional<std::string> text;  // Native code gives its value as printed, and no term.
};

}  // namespace fand
