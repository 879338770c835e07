#pragma once

#include "checker/output/json.h"
#include "oracle/campaign/shard.h"

// What the reports of `test` and `fuzz` share: the list of the runs that they cover.

namespace fand {

constexpr int kReportVersion = 1;

Json run_json(std::uint64_t seed, const Shard& shard, bool is_complete);
Json report_head(std::string_view format, const std::string& calculus, std::uint64_t seed,
                 const Json& run);

// "seed 1", or "seeds 1, 2".
std::string seeds_text(const Json& report);

// A line for each run that was interrupted, and each shard that a merged report lacks.
std::string shortfall_text(const Json& report);

// A finding is a no. Otherwise a report that falls short, or tried nothing, is undecided.
Status report_status(const Json& report);

}  // namespace fand
