#pragma once

#include <functional>

#include "oracle/campaign/options.h"
#include "oracle/fuzzing/fuzzer.h"

namespace fand {

struct FuzzResults {
  std::uint64_t programs = 0;
  std::uint64_t nodes = 0;
  std::uint64_t mismatches = 0;    // Before shrinking showed some to be the same.
  std::vector<Mismatch> findings;  // Distinct.
};

// Each is called by one thread at a time.
struct FuzzObserver {
  // Before it is shrunk, which takes a while.
  std::function<void(const Mismatch&)> on_found;
  // With the finding that it came to, which is null if that was known already.
  std::function<void(std::uint64_t index, const Mismatch*, const FuzzResults&)> on_shrunk;
  std::function<void(const FuzzResults&)> on_progress;
};

// Tries cases until the time or the cases run out, or the run is interrupted.
FuzzResults run_fuzzer(const Calculus& calculus, const FuzzSettings& settings,
                       const CampaignBounds& options, const FuzzObserver& observer);

}  // namespace fand
