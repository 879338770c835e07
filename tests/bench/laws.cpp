// The laws of tests/laws on many random calculi, and whether they find the faults of tests/faults.

#include <atomic>
#include <map>
#include <mutex>

#include <fmt/core.h>

#include "checker/base/parallel.h"
#include "checker/base/process.h"
#include "checker/base/stopwatch.h"
#include "checker/base/text.h"
#include "tests/bench/measure.h"
#include "tests/support/files.h"

namespace fand::bench {
namespace {

constexpr int kCalculi = 10'000;
constexpr std::array kLaws{"agreement", "renaming",    "printing", "editing",
                           "axioms",    "unification", "notation"};

// Z3's process is a copy of the one that asks, so each share of the work is a process, not a
// thread.
bool check_on_all_calculi(std::size_t law) {
  constexpr int kShare = 250;
  std::atomic<int> next = 0;
  std::mutex mutex;
  std::map<std::string, std::uint64_t> counts;
  bool holds = true;
  const Stopwatch clock;
  in_parallel(available_cores(), [&] {
    for (int first = next.fetch_add(kShare); first < kCalculi; first = next.fetch_add(kShare)) {
      const ProcessResult result =
          run_process({test::in_build("fand_laws"), std::to_string(law), std::to_string(first),
                       std::to_string(first + kShare)});
      const std::lock_guard lock(mutex);
      for (const std::string& line : test::lines_of(result.out)) {
        counts[line.substr(line.find(' ') + 1)] += std::stoull(line);
      }
      holds = holds && result.exit.kind == Exit::Kind::Exited && result.exit.number == 0;
      fmt::print("{}", result.err);
    }
  });
  fmt::print("{}: {}, in {:.0f} s\n", kLaws.at(law), holds ? "no violation" : "VIOLATED",
             clock.seconds());
  for (const auto& [what, count] : counts) {
    fmt::print("  {:>9} {}\n", count, what);
  }
  std::fflush(stdout);
  return holds && counts["calculi"] == kCalculi;
}

}  // namespace

bool laws() {
  bool right = true;
  for (std::size_t law = 0; law < kLaws.size(); ++law) {
    right = check_on_all_calculi(law) && right;
  }
  return right;
}

// A crash does not count as finding a fault.
bool faults_against_laws() {
  bool right = true;
  fmt::print("{:<34} {:<10} {:<10} {}\n", "fault", "in the", "law", "calculi before it is found");
  for (const std::string& line :
       test::lines_of(test::read_file(test::in_build("law_faults.txt")))) {
    const std::vector<std::string_view> words = split_words(line);
    const auto law = std::ranges::find(kLaws, words.at(2)) - kLaws.begin();
    const ProcessResult result = run_process({"env", fmt::format("FAND_FAULT={}", words[0]),
                                              test::in_build("fand_faulty_laws"),
                                              std::to_string(law), "0", std::to_string(kCalculi)});
    const bool is_found = result.exit.kind == Exit::Kind::Exited && result.exit.number == 1;
    const std::vector<std::string> counts = test::lines_of(result.out);
    const auto passed = std::ranges::find_if(
        counts, [](const std::string& each) { return each.ends_with(" calculi"); });
    fmt::print("{:<34} {:<10} {:<10} {}\n", words[0], words[1], words[2],
               !is_found                ? "NOT FOUND"
               : passed == counts.end() ? "0"
                                        : std::to_string(std::stoi(*passed)));
    std::fflush(stdout);
    right = right && is_found;
  }
  return right;
}

}  // namespace fand::bench
