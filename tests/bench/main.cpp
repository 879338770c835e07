#include <algorithm>
#include <array>
#include <cstdio>
#include <exception>
#include <string_view>

#include <fmt/core.h>

#include "tests/bench/measure.h"

namespace {

struct Benchmark {
  std::string_view name;
  bool (*run)();
};

constexpr std::array kBenchmarks{Benchmark{"redex", fand::bench::against_redex},
                                 Benchmark{"generating", fand::bench::generating_against_redex},
                                 Benchmark{"ocaml", fand::bench::against_ocaml},
                                 Benchmark{"records", fand::bench::record_costs},
                                 Benchmark{"compiling", fand::bench::compile_times},
                                 Benchmark{"scaling", fand::bench::scaling},
                                 Benchmark{"frames", fand::bench::frames_against_congruence},
                                 Benchmark{"library", fand::bench::library_theorems},
                                 Benchmark{"large", fand::bench::large_programs},
                                 Benchmark{"terms", fand::bench::generated_terms},
                                 Benchmark{"faults", fand::bench::faulty_variants},
                                 Benchmark{"hunts", fand::bench::faults_in_new_calculi},
                                 Benchmark{"untuned", fand::bench::faults_without_tuning},
                                 Benchmark{"programs", fand::bench::generated_programs},
                                 Benchmark{"pairs", fand::bench::cross_checked_pairs},
                                 Benchmark{"proofs", fand::bench::proofs_of_mutants},
                                 Benchmark{"mixes", fand::bench::proofs_of_mixes},
                                 Benchmark{"laws", fand::bench::laws},
                                 Benchmark{"lawbreakers", fand::bench::faults_against_laws},
                                 Benchmark{"soak", fand::bench::soak},
                                 Benchmark{"native", fand::bench::native_code},
                                 Benchmark{"planted", fand::bench::planted_faults},
                                 Benchmark{"closures", fand::bench::closure_conversions},
                                 Benchmark{"export", fand::bench::exported_calculi},
                                 Benchmark{"figures", fand::bench::typeset_examples}};

int run(const std::vector<std::string_view>& names) {
  for (const std::string_view name : names) {
    if (std::ranges::find(kBenchmarks, name, &Benchmark::name) == kBenchmarks.end()) {
      fmt::print(stderr, "there is no benchmark `{}`\n", name);
      return 2;
    }
  }
  bool right = true;
  for (const Benchmark& benchmark : kBenchmarks) {
    if (names.empty() || std::ranges::find(names, benchmark.name) != names.end()) {
      fmt::print("\n== {}\n", benchmark.name);
      right = benchmark.run() && right;
      std::fflush(stdout);
    }
  }
  return right ? 0 : 1;
}

}  // namespace

int main(int argc, char** argv) {
  try {
    return run({argv + 1, argv + argc});
  } catch (const std::exception& error) {
    std::fputs(error.what(), stderr);
    return 2;
  }
}
