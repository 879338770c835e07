#include "oracle/reports/test_report.h"

#include <algorithm>
#include <map>

#include <fmt/format.h>

#include "checker/base/text.h"
#include "oracle/reports/runs.h"

namespace fand {
namespace {

std::string unused_text(const Json& theorems) {
  constexpr std::size_t kMostNamed = 8;
  std::string text;
  for (const Json& theorem : theorems) {
    const std::vector<std::string> unused = theorem.at("unused_rules");
    if (theorem.contains("counterexample") || unused.empty()) {
      continue;
    }
    const std::size_t named =
        theorems.size() == 1 ? unused.size() : std::min(unused.size(), kMostNamed);
    const std::size_t more = unused.size() - named;
    text += fmt::format("  {}: {}{}\n", theorem.at("name").get<std::string>(),
                        fmt::join(std::span(unused).first(named), " "),
                        more == 0 ? "" : fmt::format(" and {} more", more));
  }
  return text.empty() ? "" : "\nRules never used:\n" + text;
}

std::string rules_used_text(const Json& theorem) {
  const auto all = theorem.value<std::size_t>("reachable_rules", 0);
  const std::size_t unused = std::min(theorem.at("unused_rules").size(), all);
  return all == 0 || theorem.contains("counterexample")
             ? "-"
             : fmt::format("{} of {}", all - unused, all);
}

int size_in(const Json& theorem, const char* key) {
  return theorem.at(key).is_null() ? 0 : theorem.at(key).get<int>();
}

int exhaustive_size_of(const Json& theorem) {
  return std::min(size_in(theorem, "exhaustive_size"), size_in(theorem, "shard_exhaustive_size"));
}

// Theorems with the same sample share a line.
std::string samples_text(const Json& theorems) {
  std::map<std::vector<std::string>, std::vector<std::string>> users;
  bool is_old = false;
  for (const Json& theorem : theorems) {
    if (exhaustive_size_of(theorem) < 1) {
      continue;
    }
    is_old = is_old || !theorem.contains("literal_sample");
    if (const Json sample = theorem.value("literal_sample", Json::array()); !sample.empty()) {
      users[sample].push_back(theorem.at("name"));
    }
  }
  std::string text = users.empty() ? "" : "\nExhaustive cases take their literals from:\n";
  for (const auto& [sample, names] : users) {
    text += fmt::format("  {}{}\n", fmt::join(sample, " "),
                        users.size() == 1 ? "" : fmt::format("  for {}", fmt::join(names, " ")));
  }
  return text + (is_old ? "\nThis report is from fand 0.1, whose exhaustive cases were only the "
                          "well-scoped ones.\n"
                        : "");
}

}  // namespace

Json test_report(const std::vector<Finding>& findings, const Replay& replay, const Shard& shard,
                 bool is_complete) {
  Json report = report_head("fand-test", replay.calculus, replay.seed,
                            run_json(replay.seed, shard, is_complete));
  report["theorems"] = Json::array();
  for (const Finding& finding : findings) {
    Json theorem = finding_json(finding, replay);
    theorem["shard_exhaustive_size"] = Json(theorem["exhaustive_size"]);
    if (shard.count > 1) {
      theorem["exhaustive_size"] = nullptr;
    }
    report["theorems"].push_back(std::move(theorem));
  }
  return report;
}

std::vector<Json> refutations_of(const Json& theorem) {
  std::vector<Json> all = theorem.value("other_counterexamples", Json::array());
  if (theorem.contains("counterexample")) {
    all.insert(all.begin(), Json{{"counterexample", theorem.at("counterexample")},
                                 {"case", theorem.at("case")},
                                 {"replay", theorem.at("replay")}});
  }
  return all;
}

std::string brief_refutation_text(const Json& refutation) {
  const Json& json = refutation.at("counterexample");
  Counterexample counterexample{
      .part = json.at("part"), .nodes = json.at("nodes"), .failed = json.at("failed")};
  for (const auto& [name, value] : json.at("values").items()) {
    counterexample.values.push_back({name, value});
  }
  return fmt::format("{} is refuted, by {}:\n{}replay: {}\n\n", counterexample.part,
                     counted(counterexample.nodes, "node"), counterexample_text(counterexample),
                     refutation.at("replay").get<std::string>());
}

std::string test_summary_text(const Json& report) {
  const Json& theorems = report.at("theorems");
  std::size_t width = std::string_view("theorem").size();
  for (const Json& theorem : theorems) {
    width = std::max(width, theorem.at("name").get<std::string>().size());
  }
  const auto row = [&](const auto&... cells) {
    return fmt::format("{:<{}}  {:<9}  {:>9}  {:>12}  {:>13}  {:>10}\n", cells...);
  };
  std::string text =
      row("theorem", width, "verdict", "cases", "met premises", "exhaustive to", "rules used");
  std::string doubts;
  std::vector<std::string> put_off;
  std::map<std::string, std::size_t> totals;
  for (const Json& theorem : theorems) {
    const std::string name = theorem.at("name");
    const std::string verdict = theorem.at("verdict");
    const int size = exhaustive_size_of(theorem);
    ++totals[verdict];
    text += row(name, width, verdict, theorem.at("cases").get<std::uint64_t>(),
                theorem.at("met_premises").get<std::uint64_t>(),
                size < 1 ? "-" : fmt::format("size {}", size), rules_used_text(theorem));
    if (const auto left = theorem.value<std::size_t>("put_off_cases", 0); left > 0) {
      put_off.push_back(fmt::format("{} of {}", left, name));
    }
    if (const auto diverged = theorem.value<std::size_t>("diverged_cases", 0); diverged > 0) {
      doubts += fmt::format("\nFor {}, {} ran out of steps, and did not count.\n", name,
                            counted(diverged, "case"));
    }
    for (const Json& assumption : theorem.value("assumes", Json::array())) {
      doubts += fmt::format("\nThe verdict on {} assumes that {}.\n", name,
                            assumption.get<std::string>());
    }
    if (verdict == "undecided") {
      const auto count = theorem.value<std::size_t>("undecided_cases", 0);
      doubts += fmt::format("\n{} is undecided{}: {}\n", name,
                            count > 1 ? fmt::format(" in {} cases, such as this", count) : "",
                            theorem.at("reason").get<std::string>());
      doubts += theorem.contains("replay")
                    ? "replay: " + theorem.at("replay").get<std::string>() + "\n"
                    : "";
    }
  }
  if (!put_off.empty()) {
    doubts += fmt::format(
        "\nThe time ran out before some slow cases were judged, so they are not counted: {}.\n",
        enumeration(put_off, "and"));
  }
  return fmt::format("{}{}{}{}\n{} passed, {} refuted, {} undecided, with {}\n{}", text, doubts,
                     samples_text(theorems), unused_text(theorems), totals["passed"],
                     totals["refuted"], totals["undecided"], seeds_text(report),
                     shortfall_text(report));
}

}  // namespace fand
