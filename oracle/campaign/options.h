#pragma once

#include <cstdint>
#include <optional>

#include "oracle/campaign/shard.h"

namespace fand {

constexpr std::uint64_t kStepsPerCase = 1'000'000;

// Which cases a long run takes, and when it stops.
struct CampaignBounds {
  std::uint64_t seed = 0;
  std::optional<double> seconds;       // For all the theorems together.
  std::optional<std::uint64_t> cases;  // For each.
  std::optional<std::uint64_t> only_case;
  std::uint64_t steps = kStepsPerCase;
  Shard shard;
  unsigned jobs = 1;
  bool stop_at_first = false;
};

}  // namespace fand
