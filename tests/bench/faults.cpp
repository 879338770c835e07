// How soon `fand test` finds each written fault on one core, when it is not told which theorem to
// try; and what `gen` makes of calculi that no generator knows.
//
// The environment variable FAND_HUNTS may name a folder with more rule files like those of
// tests/hunts.

#include <algorithm>
#include <cstdlib>
#include <map>
#include <set>

#include <fmt/core.h>

#include "checker/loader/loader.h"
#include "checker/output/json.h"
#include "checker/programs/inquiry.h"
#include "checker/programs/reader.h"
#include "generators/core/editing.h"
#include "oracle/conformance/suite.h"
#include "tests/bench/measure.h"
#include "tests/support/cases.h"
#include "tests/support/files.h"

namespace fand::bench {
namespace {

using Paths = std::vector<std::filesystem::path>;

struct Trial {
  int seeds = 0;
  int seconds = 0;
  std::vector<std::string> flags;
};

struct Score {
  std::vector<double> times;  // In order.
  std::vector<int> nodes;     // Of each counterexample.
  int bulky = 0;  // Those that are over half again as large as the least for their theorem.
};

Paths further_hunts() {
  const char* const folder = std::getenv("FAND_HUNTS");  // NOLINT(concurrency-mt-unsafe)
  return folder == nullptr ? Paths() : test::project_files(folder, ".rules");
}

// They are written to the working directory.
Paths written_variants(const std::optional<std::string>& calculus) {
  Paths paths;
  for (const test::Case& variant : test::read_cases(".variants")) {
    if (variant.calculus == calculus.value_or(variant.calculus)) {
      test::write_file(paths.emplace_back(variant.name + ".rules"), test::variant_text(variant));
    }
  }
  return paths;
}

Paths faults_among(Paths paths) {
  std::erase_if(paths, [](const auto& path) { return !test::broken_theorem(path); });
  return paths;
}

Score score_of(const std::filesystem::path& fault, const Trial& trial) {
  Score score;
  std::map<std::string, std::vector<int>> by_part;
  for (int seed = 1; seed <= trial.seeds; ++seed) {
    std::vector<std::string> command{
        "test",     "--calculus", fault,       "--first",
        "--jobs",   "1",          "--seed",    std::to_string(seed),
        "--format", "json",       "--seconds", std::to_string(trial.seconds)};
    command.insert(command.end(), trial.flags.begin(), trial.flags.end());
    const Measurement run = measure_fand(command);
    score.times.push_back(run.seconds);
    for (const Json& theorem : Json::parse(run.out).value("theorems", Json::array())) {
      if (theorem.contains("counterexample") && run.seconds <= trial.seconds) {
        score.nodes.push_back(theorem["counterexample"]["nodes"]);
        by_part[theorem["counterexample"]["part"]].push_back(score.nodes.back());
        break;
      }
    }
  }
  for (const auto& [part, sizes] : by_part) {
    for (const int nodes : sizes) {
      score.bulky += 2 * nodes > 3 * std::ranges::min(sizes) ? 1 : 0;
    }
  }
  std::ranges::sort(score.times);
  return score;
}

// A time counts start-up and shrinking. Says whether every run found a small counterexample, and
// gives the share of faults that every seed found within a second.
std::pair<bool, double> hunt(std::string_view title, const Paths& faults, const Trial& trial) {
  int missed = 0;
  int quick = 0;
  int bulky = 0;
  double slowest = 0;
  fmt::print("{:<34} {:>7} {:>9} {:>8} {:>9}\n", title, "refuted", "median s", "worst s", "nodes");
  for (const std::filesystem::path& fault : faults) {
    const auto [times, nodes, too_large] = score_of(fault, trial);
    const auto [least, most] =
        nodes.empty() ? std::ranges::minmax({0}) : std::ranges::minmax(nodes);
    missed += trial.seeds - static_cast<int>(nodes.size());
    quick += times.back() <= 1 ? 1 : 0;
    bulky += too_large;
    slowest = std::max(slowest, times.back());
    fmt::print("  {:<32} {:>7} {:>9.2f} {:>8.2f} {:>9}\n", fault.stem().string(), nodes.size(),
               times[times.size() / 2], times.back(), fmt::format("{} to {}", least, most));
    std::fflush(stdout);
  }
  fmt::print(
      "{} faults on {} seeds: {} runs missed; {} faults within 1 s on every seed; slowest "
      "run {:.2f} s; {} counterexamples over half again the smallest\n\n",
      faults.size(), trial.seeds, missed, quick, slowest, bulky);
  return {missed == 0 && bulky == 0, quick / static_cast<double>(faults.size())};
}

bool are_soon_found(std::string_view title, const Paths& faults) {
  const auto [all, quick] = hunt(title, faults, {.seeds = 10, .seconds = 5});
  return all && quick >= 0.9;
}

}  // namespace

bool faulty_variants() {
  const test::ScratchDirectory directory;
  Paths faults = written_variants({});
  for (const Paths& more : {test::project_files("tests/library", ".rules"), further_hunts()}) {
    std::ranges::copy(faults_among(more), std::back_inserter(faults));
  }
  return are_soon_found("fault", faults);
}

bool faults_in_new_calculi() {
  const test::ScratchDirectory directory;
  return are_soon_found("fault", faults_among(test::project_files("tests/hunts", ".rules")));
}

bool faults_without_tuning() {
  const test::ScratchDirectory directory;
  return hunt("variant of fand", written_variants("fand"), {3, 60, {"--untuned"}}).first;
}

bool generated_programs() {
  constexpr int kSize = 30;
  constexpr int kCount = 1000;
  Paths paths = test::project_files("tests/hunts", ".rules");
  std::ranges::copy(further_hunts(), std::back_inserter(paths));
  bool right = true;
  fmt::print("{:<26} {:>10} {:>28}\n", "1,000 programs of size 30", "mean nodes",
             "distinct, and of 15 or more");
  for (const std::filesystem::path& path : paths) {
    const Calculus calculus = load_calculus(path.string());
    if (!calculus.check || test::broken_theorem(path)) {
      continue;
    }
    SuiteWriter writer(calculus, 1, kSize, 0);
    std::set<std::string> large;
    std::size_t all_nodes = 0;
    for (int index = 0; index < kCount; ++index) {
      const std::string text = writer.specimen(index).text;
      Inquiry inquiry(calculus, decode_source("program", text));
      const std::size_t nodes =
          node_count(inquiry.require().goal->inputs()[calculus.subject_of(*calculus.check)]);
      all_nodes += nodes;
      if (2 * nodes >= kSize) {
        large.insert(text);
      }
    }
    fmt::print("{:<26} {:>10} {:>28}\n", path.stem().string(), all_nodes / kCount, large.size());
    std::fflush(stdout);
    right = right && 10 * large.size() >= std::size_t{9} * kCount;
  }
  return right;
}

}  // namespace fand::bench
