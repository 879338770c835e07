#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace fand {

constexpr double kDefaultRunSeconds = 10;

// What makes a campaign's programs, and judges them.
struct FuzzSettings {
  std::uint64_t seed = 0;
  int size = 0;
  std::vector<std::string> without;
  std::string against;  // A command, or empty for the native compiler.
  std::string closures;
  bool as_executable = false;  // An MLPolyR result is not printed, and an `int` is the exit status.
  double timeout = 0;          // Seconds for one run.
};

}  // namespace fand
