// The fuzzer's rate and its teeth, and the memory that long runs take.

#include <fmt/core.h>
#include <sched.h>

#include "checker/base/stopwatch.h"
#include "checker/output/json.h"
#include "tests/bench/measure.h"
#include "tests/support/files.h"
#include "tests/support/planted_faults.h"

namespace fand::bench {
namespace {

// While it lives, this process and those that it starts have one core.
class OneCore {
 public:
  OneCore() {
    sched_getaffinity(0, sizeof(all_), &all_);
    cpu_set_t one{};
    CPU_SET(sched_getcpu(), &one);
    sched_setaffinity(0, sizeof(one), &one);
  }
  ~OneCore() { sched_setaffinity(0, sizeof(all_), &all_); }
  OneCore(const OneCore&) = delete;
  OneCore& operator=(const OneCore&) = delete;

 private:
  cpu_set_t all_{};
};

bool fuzzing_rate() {
  constexpr int kPrograms = 1000;
  const OneCore core;
  const Measurement run = measure_fand({"fuzz", "--seed", "1", "--size", "35", "--jobs", "1",
                                        "--cases", std::to_string(kPrograms), "--format", "json"});
  fmt::print("fuzz: {:.0f} programs a second on one core, of {} nodes on average\n",
             kPrograms / run.seconds, Json::parse(run.out).value("nodes", 0) / kPrograms);
  return run.status == 0;
}

}  // namespace

bool native_code() {
  struct Program {
    std::string name;
    std::string text;
    std::string answer;
  };
  const std::vector<Program> programs{
      {"100 million tail calls, through an unknown function",
       "let rec pick (n: Int): Int -> Int =\n"
       "  if n == 0 then \\(k: Int) -> k else \\(k: Int) -> pick (n - 1) (k + 1);\n"
       "pick 100000000 0",
       "100000000\n"},
      {"100 million short-lived closures (3.2 GB)",
       "let rec churn (n: Int) (f: Int -> Int): Int =\n"
       "  if n == 0 then f 0 else (let k = f 1; churn (n - 1) (\\(x: Int) -> x * (k - n) + 1));\n"
       "churn 100000000 (\\(x: Int) -> x)",
       "1\n"},
      {"recursion a million deep",
       "let rec sum (n: Int): Int = if n == 0 then 0 else n - sum (n - 1); sum 1000000",
       "500000\n"}};
  const test::ScratchDirectory directory;
  bool right = fuzzing_rate();
  fmt::print("{:<52} {:>5} {:>8} {:>6}\n", "run --engine native", "level", "seconds", "MB");
  for (const Program& program : programs) {
    for (const std::string level : {"-O0", "-O2"}) {
      const Measurement run =
          measure_fand({"run", "--engine", "native", level, "-e", program.text});
      right = right && run.out == program.answer;
      fmt::print("{:<52} {:>5} {:>8.2f} {:>6.0f}{}\n", program.name, level, run.seconds,
                 run.megabytes, run.out == program.answer ? "" : "  WRONG ANSWER");
    }
  }
  return right;
}

bool closure_conversions() {
  const std::string opaque =
      "let rec hide (n: Int): Int = if n == 0 then 1 else hide (n - 1); let k = hide 1;\n";
  const std::vector<std::pair<std::string, std::string>> programs{
      {"calls itself",
       "let rec fib (n: Int): Int = if n < 2 then k else fib (n - 1) + fib (n - 2); fib 35"},
      {"passes itself on",
       "let rec twice (d: Int) (f: Int -> Int) (n: Int): Int = if d > 0 then twice (d - 1) f n "
       "else f (n - 1) + f (n - 2);\n"
       "let rec fib (n: Int): Int = if n < 2 then k else twice 0 fib n; fib 35"}};
  const test::ScratchDirectory directory;
  bool right = true;
  fmt::print("{:<18} {:<5} {:<16} {:>8} {:>12}\n", "a function that", "level", "--closures",
             "seconds", "MB allocated");
  for (const auto& [name, text] : programs) {
    for (const std::string level : {"-O0", "-O2"}) {
      for (const std::string stage : {"", "fix-code", "fix-pack", "closure-passing"}) {
        std::vector<std::string> command{"run", "--stats", "--format",   "json",
                                         level, "-e",      opaque + text};
        if (!stage.empty()) {
          command.insert(command.end(), {"--closures", stage});
        }
        const Measurement run = measure_fand(command);
        const Json json = Json::parse(run.out);
        right = right && json.value("value", "") == "14930352";
        fmt::print("{:<18} {:<5} {:<16} {:>8.2f} {:>12.0f}\n", name, level, stage, run.seconds,
                   json.value("allocated_bytes", 0.0) / 1e6);
      }
    }
  }
  return right;
}

bool planted_faults() {
  constexpr int kSeeds = 3;
  const test::ScratchDirectory directory;
  bool right = true;
  fmt::print("{:<34} {:>5} {:>8} {:>10}  {}\n", "wall time, over 3 seeds", "found", "worst s",
             "most nodes", "blamed");
  for (const test::PlantedFault& fault : test::planted_faults()) {
    int found = 0;
    double worst = 0;
    std::size_t nodes = 0;
    std::string blamed;
    for (int seed = 1; seed <= kSeeds; ++seed) {
      const Stopwatch clock;
      if (const auto capture = hunt(fault, {"--seed", std::to_string(seed), "--seconds", "60"})) {
        ++found;
        nodes = std::max(nodes, capture->nodes);
        blamed += blamed.ends_with(capture->culprit) ? "" : " " + capture->culprit;
      }
      worst = std::max(worst, clock.seconds());
    }
    right = right && found == kSeeds;
    fmt::print("{:<34} {:>5} {:>8.1f} {:>10} {}\n", fault.name, found, worst, nodes, blamed);
    std::fflush(stdout);
  }
  return right;
}

}  // namespace fand::bench
