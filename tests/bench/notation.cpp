// What the notation of papers costs, and how the library's theorems fare.

#include <fmt/core.h>

#include "checker/calculus/rule_files.h"
#include "checker/output/json.h"
#include "tests/bench/measure.h"
#include "tests/support/files.h"

namespace fand::bench {

bool frames_against_congruence() {
  const test::ScratchDirectory directory;
  constexpr std::array<std::pair<const char*, const char*>, 3> kPrograms{
      {{"Fibonacci of 22",
        R"((fix f. \x. if0 x then 0 else if0 x - 1 then 1 else f (x - 1) + f (x - 2)) 22)"},
       {"A sum, 1,000 calls deep", R"((fix f. \x. if0 x then 0 else x + f (x - 1)) 1000)"},
       {"A loop of 100,000 turns",
        R"((fix f. \x. if0 fst x then snd x else f <fst x - 1, snd x + 2>) <100000, 0>)"}}};
  bool right = true;
  fmt::print("{:<26} {:>12} {:>8} {:>6}\n", "program", "congruence s", "E[e] s", "ratio");
  for (const auto& [name, program] : kPrograms) {
    std::vector<Command> commands;
    for (const char* rules : {"congruence.rules", "contexts.rules"}) {
      commands.push_back(
          fand_with({"run", "--calculus", test::in_project("tests/bench/frames") / rules, "-e",
                     program, "--max-steps", "1000000000"}));
    }
    const std::vector<Measurement> runs = fastest_in_turns(commands);
    fmt::print("{:<26} {:>12.2f} {:>8.2f} {:>6.2f}\n", name, runs[0].seconds, runs[1].seconds,
               runs[1].seconds / runs[0].seconds);
    right = right && runs[0].status == 0 && runs[0].out == runs[1].out;
  }
  return right;
}

// It fails if a theorem is refuted, or if one case in a hundred that meet its premises is
// undecided.
bool library_theorems() {
  const test::ScratchDirectory directory;
  bool right = true;
  fmt::print("{:<11} {:<19} {:>9} {:>12} {:>9}\n", "calculus", "theorem", "cases", "met premises",
             "undecided");
  for (const std::string& name : built_in_calculi()) {
    const Json report = !is_in_library(name)
                            ? Json::object()
                            : Json::parse(measure_fand({"test", "--calculus", name, "--seconds",
                                                        "60", "--seed", "1", "--format", "json"})
                                              .out);
    for (const Json& theorem : report.value("theorems", Json::array())) {
      const auto met = theorem.at("met_premises").get<std::uint64_t>();
      const auto undecided = theorem.value<std::uint64_t>("undecided_cases", 0) +
                             theorem.value<std::uint64_t>("put_off_cases", 0);
      const bool is_refuted = theorem.at("verdict") == "refuted";
      fmt::print("{:<11} {:<19} {:>9} {:>12} {:>9}{}\n", name,
                 theorem.at("name").get<std::string>(), theorem.at("cases").get<std::uint64_t>(),
                 met, undecided, is_refuted ? "  REFUTED" : "");
      std::fflush(stdout);
      right = right && !is_refuted && 100 * undecided < met;
    }
  }
  return right;
}

}  // namespace fand::bench
