#pragma once

namespace fand {

constexpr double kDefaultTimeout = 3;  // Seconds, for each query to Z3.

}  // namespace fand
