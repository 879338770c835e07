#pragma once

namespace fand {

// The work that each query to Z3 may do, as about so many seconds.
constexpr double kDefaultTimeout = 3;

}  // namespace fand
