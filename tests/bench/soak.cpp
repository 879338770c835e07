// `test`, `prove` and `gen`, for a minute each, on every built-in and example calculus.

#include <atomic>
#include <map>
#include <set>

#include <fmt/format.h>

#include "checker/base/parallel.h"
#include "checker/base/process.h"
#include "checker/base/stopwatch.h"
#include "checker/base/text.h"
#include "checker/loader/loader.h"
#include "checker/output/json.h"
#include "tests/bench/measure.h"
#include "tests/support/files.h"

namespace fand::bench {
namespace {

constexpr int kSoakSeconds = 60;

// The theorems that are claimed and false: those that the drafts' papers claim, and those that the
// example is there to break.
const std::set<std::string>& false_claims(const std::string& calculus) {
  static const std::map<std::string, std::set<std::string>> kFalse{
      {"draft-disjoint",
       {"sub-reflexive", "disjoint-symmetric", "disjoint-complete-simple", "disjoint-complete"}},
      {"draft-records", {"type-preserving", "coherence", "field-coercion-typed"}},
      {"by-name",
       {"preservation", "fix-code-answers", "fix-pack-answers", "closure-passing-answers",
        "constants-answers", "universals-answers", "cps-answers", "erasure-answers"}}};
  static const std::set<std::string> kNone;
  const auto found = kFalse.find(std::filesystem::path(calculus).stem());
  return found == kFalse.end() ? kNone : found->second;
}

class Soak {
 public:
  explicit Soak(const std::string& name)
      : name_(name), calculus_(load_calculus(name, {}, {.with_theorems = true})) {
    for (const Theorem& theorem : calculus_.theorems) {
      if (theorem.claimed) {
        claimed_.push_back(theorem.name);
      }
    }
  }

  std::string test() {
    std::uint64_t cases = 0;
    for (const Json& theorem : about_theorems({"test"})) {
      cases += theorem.at("cases").get<std::uint64_t>();
      // Some searches of a declarative judgment have no end.
      const bool is_mostly_decided =
          is_declarative_ && theorem.at("verdict") == "undecided" &&
          100 * theorem.value("undecided_cases", 0.0) < theorem.at("met_premises").get<double>();
      expect(theorem, is_false(theorem) ? "refuted" : is_mostly_decided ? "undecided" : "passed");
    }
    return fmt::format("{} cases", cases);
  }

  // It is given every theorem that is claimed, and so searches for the rest of the minute.
  std::string prove() {
    std::vector<std::string> command{"prove"};
    command.insert(command.end(), claimed_.begin(), claimed_.end());
    int proved = 0;
    for (const Json& theorem : about_theorems(command)) {
      const bool is_proved = theorem.at("verdict") == "proved";
      const bool must_be = name_ == "fand" &&
                           std::ranges::find(calculus_.theorems,
                                             theorem.at("name").get<std::string>(), &Theorem::name)
                               ->is_provable;
      proved += is_proved ? 1 : 0;
      expect(theorem, is_false(theorem)      ? "refuted"
                      : is_proved || must_be ? "proved"
                                             : "undecided");
      if (theorem.value("reason", "").find("Z3 was ended") != std::string::npos) {
        surprises.push_back(fmt::format("{}: {}", name_, theorem.at("reason").dump()));
      }
    }
    return fmt::format("{} proved", proved);
  }

  std::string generate() {
    constexpr int kCount = 200;
    int programs = 0;
    for (const Stopwatch clock; calculus_.check && clock.seconds() < kSoakSeconds;
         programs += kCount) {
      const Json report = run({"gen", "--count", std::to_string(kCount)}, programs);
      if (report.value("programs", Json::array()).size() != kCount) {
        surprises.push_back(fmt::format("{}: gen with seed {} gives {}", name_, programs,
                                        report.value("error", Json()).dump()));
        break;
      }
    }
    return fmt::format("{} programs", programs);
  }

  std::vector<std::string> surprises;

 private:
  Json run(std::vector<std::string> arguments, int seed) {
    arguments.insert(arguments.end(),
                     {"--calculus", name_, "--seed", std::to_string(seed), "--format", "json"});
    const ProcessResult result = run_process(fand_with(arguments), {}, std::size_t{1} << 30);
    if (result.exit.kind != Exit::Kind::Exited) {
      surprises.push_back(
          fmt::format("signal {} from {}", result.exit.number, fmt::join(arguments, " ")));
      return Json::object();
    }
    return Json::parse(result.out);
  }

  // A calculus that claims nothing must say so.
  Json about_theorems(std::vector<std::string> command) {
    command.insert(command.end(), {"--seconds", std::to_string(kSoakSeconds), "--jobs", "1"});
    const Json report = run(command, 1);
    Json theorems = report.value("theorems", Json::array());
    if (theorems.size() != claimed_.size() || report.contains("error") != claimed_.empty()) {
      surprises.push_back(
          fmt::format("{}: {} gives {}", name_, command[0], report.value("error", Json()).dump()));
    }
    return theorems;
  }

  [[nodiscard]] bool is_false(const Json& theorem) const {
    return false_claims(name_).contains(theorem.at("name"));
  }

  // A rare counterexample may lie beyond a theorem's share of the minute.
  bool is_refuted_alone(const Json& theorem) {
    const Json report = run({"test", theorem.at("name"), "--cases", "100000", "--jobs", "1"}, 1);
    return report.value("status", "") == "rejected";
  }

  void expect(const Json& theorem, const std::string& verdict) {
    const bool was_missed = verdict == "refuted" && theorem.at("verdict") != "proved";
    if (theorem.at("verdict") != verdict && !(was_missed && is_refuted_alone(theorem))) {
      surprises.push_back(fmt::format("{}: {} is {}, not {}; {} {}", name_,
                                      theorem.at("name").dump(), theorem.at("verdict").dump(),
                                      verdict, theorem.value("reason", ""),
                                      theorem.value("replay", "")));
    }
  }

  std::string name_;
  Calculus calculus_;
  bool is_declarative_ = std::ranges::any_of(calculus_.judgments, &Judgment::is_declarative);
  std::vector<std::string> claimed_;
};

}  // namespace

bool soak() {
  std::vector<std::string> names = built_in_calculi();
  for (const std::filesystem::path& path : test::project_files("examples/calculi", ".rules")) {
    names.push_back(path);
  }
  if (const char* const only = std::getenv("FAND_SOAK")) {  // NOLINT(concurrency-mt-unsafe)
    const std::vector<std::string_view> words = split_words(only);
    names.assign(words.begin(), words.end());
  }
  std::atomic<std::size_t> next = 0;
  std::atomic<std::size_t> surprises = 0;
  in_parallel(available_cores(), [&] {
    for (std::size_t index = next++; index < names.size(); index = next++) {
      Soak soak(names[index]);
      const std::array done{soak.test(), soak.prove(), soak.generate()};
      soak.surprises.insert(
          soak.surprises.begin(),
          fmt::format("{:<15} {}", std::filesystem::path(names[index]).stem().string(),
                      fmt::join(done, ", ")));
      surprises += soak.surprises.size() - 1;
      fmt::print("{}\n", fmt::join(soak.surprises, "\n  "));
      std::fflush(stdout);
    }
  });
  fmt::print("{} calculi, {} surprises\n", names.size(), surprises.load());
  return surprises == 0;
}

}  // namespace fand::bench
