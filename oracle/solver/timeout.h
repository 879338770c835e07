#pragma once

namespace fand {

constexpr double kDefaultTimeout = 3;  // Seconds, for each query to Z3.

// For one run of a program that is being fuzzed.
constexpr double kDefaultRunSeconds = 10;

}  // namespace fand
