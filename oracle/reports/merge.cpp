#include "oracle/reports/merge.h"

#include <algorithm>
#include <map>
#include <set>

#include <fmt/core.h>

#include "oracle/reports/fuzz_report.h"
#include "oracle/reports/runs.h"
#include "oracle/reports/test_report.h"

namespace fand {
namespace {

Diagnostic bad_report(const Source& file, const std::string& problem) {
  return {Code::BadReport, fmt::format("`{}` {}", file.name, problem)};
}

Diagnostic not_a_report(const Source& file) {
  return bad_report(file, "is not a report of `fand test` or `fand fuzz`");
}

void add(Json& total, const Json& more, const char* key) {
  total[key] = total.at(key).get<std::uint64_t>() + more.at(key).get<std::uint64_t>();
}

void merge_fuzzing(Json& merged, const Json& report, bool is_new) {
  if (is_new) {
    for (const char* key : {"programs", "nodes", "mismatches"}) {
      add(merged, report, key);
    }
  }
  Json& findings = merged["findings"];
  for (const Json& finding : report.at("findings")) {
    if (std::ranges::none_of(findings, [&](const Json& known) {
          return known.at("program") == finding.at("program");
        })) {
      findings.push_back(finding);
    }
  }
  merged["mismatches"] = std::max(merged["mismatches"].get<std::size_t>(), findings.size());
}

// The smallest counterexample stands in the theorem, and any others in a list.
void merge_counterexamples(Json& merged, const Json& theorem) {
  std::vector<Json> all = refutations_of(merged);
  for (const Json& each : refutations_of(theorem)) {
    if (std::ranges::none_of(all, [&](const Json& known) {
          return known.at("counterexample").at("values") == each.at("counterexample").at("values");
        })) {
      all.push_back(each);
    }
  }
  std::ranges::stable_sort(all, {}, [](const Json& each) {
    return each.at("counterexample").at("nodes").get<std::size_t>();
  });
  merged.erase("reason");
  merged.update(all.at(0));
  merged["verdict"] = "refuted";
  merged["other_counterexamples"] = std::vector(all.begin() + 1, all.end());
}

// A shard that met no premises is outweighed by one that did. A case that is in doubt is not.
int weight_of(const Json& theorem) {
  if (theorem.at("verdict") == "undecided") {
    return theorem.contains("case") ? 2 : 0;
  }
  return theorem.at("verdict") == "refuted" ? 3 : 1;
}

void merge_theorem(Json& merged, const Json& theorem, bool is_new) {
  if (is_new) {
    add(merged, theorem, "cases");
    add(merged, theorem, "met_premises");
    for (const char* key : {"undecided_cases", "diverged_cases", "put_off_cases"}) {
      if (theorem.contains(key)) {
        merged.emplace(key, 0);
        add(merged, theorem, key);
      }
    }
    merged.erase("coverage");  // It is of one run.
    merged["shard_exhaustive_size"] =
        std::min(merged.at("shard_exhaustive_size"), theorem.at("shard_exhaustive_size"));
    // Shards that number their cases differently are not exhaustive together.
    if (merged.contains("literal_sample") != theorem.contains("literal_sample")) {
      merged["shard_exhaustive_size"] = nullptr;
    } else if (theorem.contains("literal_sample") && merged["literal_sample"].empty()) {
      merged["literal_sample"] = theorem["literal_sample"];
    }
  }
  for (const Json& assumption : theorem.value("assumes", Json::array())) {
    if (std::ranges::count(merged["assumes"], assumption) == 0) {
      merged["assumes"].push_back(assumption);
    }
  }
  Json unused = Json::array();
  for (const Json& rule : merged.at("unused_rules")) {
    if (std::ranges::count(theorem.at("unused_rules"), rule) > 0) {
      unused.push_back(rule);
    }
  }
  merged["unused_rules"] = unused;
  if (theorem.contains("counterexample")) {
    merge_counterexamples(merged, theorem);
  } else if (weight_of(theorem) > weight_of(merged)) {
    for (const char* key : {"verdict", "reason", "case", "replay"}) {
      merged.erase(key);
      if (theorem.contains(key)) {
        merged[key] = theorem.at(key);
      }
    }
  }
}

struct Report {
  SourcePtr file;
  Json json;
  bool is_complete = false;
};

// Turns the JSON library's complaint about the file into ours.
template <typename Work>
auto reading(const Source& file, const Work& work) {
  try {
    return work();
  } catch (const Json::exception&) {
    throw Error(not_a_report(file).note("a key is missing, or has the wrong kind of value"));
  }
}

Report read_report(const SourcePtr& file) {
  return reading(*file, [&] {
    const Json json = parse_json(*file, not_a_report(*file));
    if (json.at("format") != "fand-fuzz" && json.at("format") != "fand-test") {
      throw Error(not_a_report(*file));
    }
    if (json.at("version") != kReportVersion) {
      throw Error(bad_report(*file, fmt::format("has format version {}, and this fand reads {}",
                                                json.at("version").dump(), kReportVersion)));
    }
    // Wording it reads every key, and so shows any that is missing or of the wrong kind.
    report_text(json);
    const auto is_complete = [](const Json& run) { return run.at("complete") == true; };
    return Report{file, json, std::ranges::all_of(json.at("runs"), is_complete)};
  });
}

// Runs of one seed share their cases out in a way that depends on the number of shards. So those
// with different numbers overlap, and for each seed only one number counts: that with no shard
// missing or interrupted, and then with most cases.
std::map<std::uint64_t, std::uint64_t> shard_counts(const std::vector<Report>& reports) {
  struct Division {
    std::set<std::uint64_t> finished;
    std::map<std::uint64_t, std::uint64_t> cases;  // By shard.
  };
  std::map<std::pair<std::uint64_t, std::uint64_t>, Division> divisions;
  for (const Report& report : reports) {
    reading(*report.file, [&] {
      std::uint64_t cases = report.json.value("programs", std::uint64_t{0});
      for (const Json& theorem : report.json.value("theorems", Json::array())) {
        cases += theorem.at("cases").get<std::uint64_t>();
      }
      for (const Json& run : report.json.at("runs")) {
        Division& division = divisions[{run.at("seed"), run.at("shards")}];
        division.cases.emplace(run.at("shard"), cases / report.json.at("runs").size());
        if (run.at("complete") == true) {
          division.finished.insert(run.at("shard").get<std::uint64_t>());
        }
      }
    });
  }
  std::map<std::uint64_t, std::uint64_t> chosen;
  std::map<std::uint64_t, std::pair<bool, std::uint64_t>> merits;
  for (const auto& [key, division] : divisions) {
    const auto [seed, count] = key;
    std::pair merit(division.finished.size() == count, std::uint64_t{0});
    for (const auto& [shard, cases] : division.cases) {
      merit.second += cases;
    }
    if (!chosen.contains(seed) || merit > merits[seed]) {
      chosen[seed] = count;
      merits[seed] = merit;
    }
  }
  return chosen;
}

class Merger {
 public:
  explicit Merger(std::map<std::uint64_t, std::uint64_t> counts) : counts_(std::move(counts)) {}

  // Whether its cases count, if they have not been seen yet.
  [[nodiscard]] bool counts(const Report& report) const {
    return std::ranges::any_of(report.json.at("runs"), [&](const Json& run) {
      return counts_.at(run.at("seed")) == run.at("shards");
    });
  }

  void add(const Report& report) {
    reading(*report.file, [&] { add(*report.file, report.json); });
  }

  Json result() && {
    merged_["runs"] = Json::array();
    merged_["missing"] = Json::array();
    std::set<std::pair<std::uint64_t, std::uint64_t>> campaigns;
    for (const auto& [key, run] : runs_) {
      merged_["runs"].push_back(run);
      campaigns.emplace(key[0], key[1]);
    }
    for (const auto& [seed, count] : campaigns) {
      for (std::uint64_t number = 1; number <= count; ++number) {
        if (!runs_.contains({seed, count, number})) {
          merged_["missing"].push_back({{"seed", seed}, {"shard", number}, {"shards", count}});
        }
      }
    }
    if (merged_.contains("theorems") && merged_["missing"].empty()) {
      for (Json& theorem : merged_["theorems"]) {
        theorem["exhaustive_size"] = theorem.at("shard_exhaustive_size");
      }
    }
    return std::move(merged_);
  }

 private:
  using RunKey = std::array<std::uint64_t, 3>;  // The seed, the number of shards, and the shard.

  static Json names_in(const Json& report) {
    std::set<std::string> names;
    for (const Json& theorem : report.value("theorems", Json::array())) {
      names.insert(theorem.at("name").get<std::string>());
    }
    return names;
  }

  static bool has_mixed_counts(const Json& report) {
    std::map<Json, Json> counts;
    return std::ranges::any_of(report.at("runs"), [&](const Json& run) {
      return counts.emplace(run.at("seed"), run.at("shards")).first->second != run.at("shards");
    });
  }

  // Whether its runs have not been seen yet.
  bool add_runs(const Source& file, const Json& report) {
    std::size_t known = 0;
    std::size_t overlapping = 0;
    for (const Json& run : report.at("runs")) {
      const RunKey key{run.at("seed"), run.at("shards"), run.at("shard")};
      if (key[2] < 1 || key[2] > key[1] || key[1] > Shard::kMost) {
        throw Error(bad_report(file, "names a shard that there cannot be"));
      }
      if (counts_.at(key[0]) != key[1]) {
        ++overlapping;
        continue;
      }
      const auto [entry, is_new] = runs_.emplace(key, run);
      known += is_new ? 0 : 1;
      entry->second["complete"] = entry->second["complete"] == true || run.at("complete") == true;
    }
    // An earlier release merged such runs, and then their cases cannot be told apart.
    if (known == 0 && overlapping < report.at("runs").size() && has_mixed_counts(report)) {
      return true;
    }
    known += overlapping;
    if (known != 0 && known != report.at("runs").size()) {
      throw Error(bad_report(
          file, "has some runs that an earlier report has too, and some that it has not"));
    }
    return known == 0;
  }

  void add(const Source& file, const Json& report) {
    const bool is_new = add_runs(file, report);
    if (merged_.is_null()) {
      merged_ = report;
      merged_.erase("status");
      return;
    }
    for (const char* key : {"format", "calculus", "against", "size", "without"}) {
      if (report.value(key, Json()) != merged_.value(key, Json())) {
        throw Error(
            bad_report(file, fmt::format("is from another campaign: its `{}` differs", key)));
      }
    }
    if (names_in(report) != names_in(merged_)) {
      throw Error(bad_report(file, "is from another campaign: it tests other theorems"));
    }
    merged_["seed"] = merged_["seed"] == report.at("seed") ? merged_["seed"] : Json();
    if (report.at("format") == "fand-fuzz") {
      merge_fuzzing(merged_, report, is_new);
      return;
    }
    for (const Json& theorem : report.at("theorems")) {
      merge_theorem(*std::ranges::find(merged_["theorems"], theorem.at("name"),
                                       [](const Json& each) { return each.at("name"); }),
                    theorem, is_new);
    }
  }

  std::map<std::uint64_t, std::uint64_t> counts_;  // Of shards, by seed.
  Json merged_;
  std::map<RunKey, Json> runs_;
};

}  // namespace

Json merge_reports(const std::vector<SourcePtr>& files) {
  std::vector<Report> reports;
  std::ranges::transform(files, std::back_inserter(reports), read_report);
  // Of a run that is there twice, the cases of the first count.
  std::ranges::stable_partition(reports, &Report::is_complete);
  Merger merger(shard_counts(reports));
  std::ranges::stable_partition(reports, [&](const Report& each) { return merger.counts(each); });
  for (const Report& report : reports) {
    merger.add(report);
  }
  return std::move(merger).result();
}

std::string report_text(const Json& report) {
  std::string text;
  if (report.at("format") == "fand-fuzz") {
    for (const Json& finding : report.at("findings")) {
      text += fuzz_finding_text(finding);
    }
    return text + fuzz_summary_text(report);
  }
  for (const Json& theorem : report.at("theorems")) {
    for (const Json& refutation : refutations_of(theorem)) {
      text += brief_refutation_text(refutation);
    }
  }
  return text + test_summary_text(report);
}

}  // namespace fand
