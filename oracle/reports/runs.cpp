#include "oracle/reports/runs.h"

#include <algorithm>
#include <set>

#include <fmt/format.h>

#include "checker/base/text.h"

namespace fand {

Json run_json(std::uint64_t seed, const Shard& shard, bool is_complete) {
  return {
      {"seed", seed}, {"shard", shard.number}, {"shards", shard.count}, {"complete", is_complete}};
}

Json report_head(std::string_view format, const std::string& calculus, std::uint64_t seed,
                 const Json& run) {
  return {{"format", format},
          {"version", kReportVersion},
          {"calculus", calculus},
          {"seed", seed},
          {"runs", Json::array({run})}};
}

std::string seeds_text(const Json& report) {
  std::set<std::uint64_t> seeds;
  for (const Json& run : report.at("runs")) {
    seeds.insert(run.at("seed").get<std::uint64_t>());
  }
  return fmt::format("seed{} {}", seeds.size() == 1 ? "" : "s", fmt::join(seeds, ", "));
}

std::string shortfall_text(const Json& report) {
  const auto name = [](const Json& run) {
    const std::uint64_t count = run.at("shards");
    return count == 1 ? fmt::format("the run with seed {}", run.at("seed").dump())
                      : fmt::format("shard {}/{} of seed {}", run.at("shard").dump(), count,
                                    run.at("seed").dump());
  };
  std::string text;
  for (const Json& run : report.at("runs")) {
    text += run.at("complete").get<bool>() ? "" : name(run) + " was interrupted\n";
  }
  for (const Json& run : report.value("missing", Json::array())) {
    text += name(run) + " is missing\n";
  }
  return text;
}

Status report_status(const Json& report) {
  const Json theorems = report.value("theorems", Json::array());
  const auto any = [&](std::string_view verdict) {
    return std::ranges::any_of(theorems,
                               [&](const Json& each) { return each.at("verdict") == verdict; });
  };
  if (any("refuted") || report.value("mismatches", std::uint64_t{0}) > 0) {
    return Status::No;
  }
  const bool falls_short = any("undecided") || report.value("programs", std::uint64_t{1}) == 0 ||
                           !shortfall_text(report).empty();
  return falls_short ? Status::Undecided : Status::Yes;
}

}  // namespace fand
