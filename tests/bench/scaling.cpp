// How time and memory grow with the derivation, when the input grows tenfold.

#include <algorithm>
#include <functional>
#include <limits>

#include <fmt/core.h>

#include "checker/base/deep_stack.h"
#include "checker/base/stopwatch.h"
#include "checker/engine/derivation.h"
#include "checker/loader/loader.h"
#include "checker/programs/inquiry.h"
#include "tests/bench/measure.h"
#include "tests/support/files.h"
#include "tests/support/large_programs.h"

namespace fand::bench {
namespace {

struct Cost {
  double steps = 0;  // Of the derivation, where one that is shared counts once.
  double seconds = std::numeric_limits<double>::infinity();
  double megabytes = 0;
};

double megabytes_to_check(const std::string& calculus, const std::string& program) {
  test::write_file("program", program);
  return measure_fand({"check", "--calculus", calculus, "program"}).megabytes;
}

// Memory is a process's, less what checking `1` takes. Time is taken here, from parsing on, since
// start-up varies by more than a small program needs. The programs take turns.
std::vector<Cost> costs_of(const std::string& calculus, const std::vector<std::string>& programs) {
  constexpr int kRounds = 9;
  const Calculus rules = load_calculus(calculus);
  std::vector<Cost> costs(programs.size());
  for (int round = 0; round < kRounds; ++round) {
    for (std::size_t index = 0; index < programs.size(); ++index) {
      Cost& cost = costs[index];
      on_deep_stack([&] {
        const Stopwatch clock;
        Inquiry inquiry(rules, decode_source("program", programs[index]));
        const Answer& answer = inquiry.require();
        cost.seconds = std::min(cost.seconds, clock.seconds());
        if (round == 0) {
          cost.steps = static_cast<double>(steps_of(answer).size());
          cost.megabytes =
              megabytes_to_check(calculus, programs[index]) - megabytes_to_check(calculus, "1");
        }
      });
    }
  }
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
