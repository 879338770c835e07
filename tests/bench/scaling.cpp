// How time and memory grow with the derivation, when the input grows tenfold.

#include <functional>

#include <fmt/core.h>

#include "checker/base/deep_stack.h"
#include "checker/engine/derivation.h"
#include "checker/programs/inquiry.h"
#include "checker/rules/loader.h"
#include "tests/bench/measure.h"
#include "tests/support/files.h"
#include "tests/support/large_programs.h"

namespace fand::bench {
namespace {

struct Cost {
  double steps = 0;  // Of the derivation, where one that is shared counts once.
  double seconds = 0;
  double megabytes = 0;
};

// Of each program, less what checking `1` takes.
std::vector<Cost> costs_of(const std::string& calculus, const std::vector<std::string>& programs) {
  std::vector<Command> commands{fand_with({"check", "--calculus", calculus, "-e", "1"})};
  for (const std::string& program : programs) {
    const std::string file = fmt::format("program-{}", commands.size());
    test::write_file(file, program);
    commands.push_back(fand_with({"check", "--calculus", calculus, file}));
  }
  const std::vector<Measurement> runs = fastest_in_turns(commands, 7);
  const Calculus rules = load_calculus(calculus);
  std::vector<Cost> costs;
  on_deep_stack([&] {
    for (const std::string& program : programs) {
      const Measurement& run = runs[costs.size() + 1];
      Inquiry inquiry(rules, decode_source("program", program));
      costs.push_back({static_cast<double>(steps_of(inquiry.require()).size()),
                       run.seconds - runs[0].seconds, run.megabytes - runs[0].megabytes});
    }
  });
  return costs;
}

}  // namespace

bool scaling() {
  struct Family {
    std::string name;
    std::string calculus;
    int size;
    std::function<std::string(int)> program;
  };
  const std::vector<Family> families{
      {"length: chained lets", "fand", 10'000, test::let_chain},
      {"depth: nested functions", "fand", 900,
       [](int depth) {
         return test::repeated(depth, "\\(x{0}: {{a: Int, b{0}: Int}}) -> ") + "x1.a";
       }},
      {"fields of a record", "fand", 200, test::wide_record},
      {"labels of a sum", "polyr", 100, [](int labels) {
         return "match `L1 0 with cases `L0 n => n" +
                test::repeated(labels, " | `L{0} n => n + {0}");
       }}};
  const test::ScratchDirectory directory;
  fmt::print("{:<26} {:>7} {:>10} {:>8} {:>6}   growth of steps, time, memory\n", "", "size",
             "steps", "seconds", "MB");
  for (const Family& family : families) {
    const std::vector<Cost> costs =
        costs_of(family.calculus, {family.program(family.size), family.program(10 * family.size)});
    const Cost& small = costs[0];
    const Cost& large = costs[1];
    fmt::print("{:<26} {:>7} {:>10.0f} {:>8.3f} {:>6.0f}   {:>6.1f} {:>6.1f} {:>6.1f}\n",
               family.name, 10 * family.size, large.steps, large.seconds, large.megabytes,
               large.steps / small.steps, large.seconds / small.seconds,
               large.megabytes / small.megabytes);
  }
  return true;  // A program that is rejected has thrown.
}

}  // namespace fand::bench
