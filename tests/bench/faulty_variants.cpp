// How soon `fand test` refutes each written faulty variant, when it is not told which theorem to
// try.

#include <algorithm>

#include <fmt/core.h>

#include "checker/output/json.h"
#include "tests/bench/measure.h"
#include "tests/support/cases.h"
#include "tests/support/files.h"

namespace fand::bench {

bool faulty_variants() {
  constexpr int kSeeds = 10;
  const test::ScratchDirectory directory;
  std::vector<double> worst_times;
  std::vector<int> sizes;
  int missed = 0;
  fmt::print("{:<34} {:>7} {:>9} {:>8} {:>10}\n", "wall time, over 10 seeds", "refuted", "median s",
             "worst s", "most nodes");
  for (const test::Case& variant : test::read_cases(".variants")) {
    test::write_file("variant.rules", test::variant_text(variant));
    std::vector<double> times;
    std::vector<int> nodes;
    for (int seed = 1; seed <= kSeeds; ++seed) {
      const Measurement run =
          measure_fand({"test", "--calculus", "variant.rules", "--first", "--seconds", "5",
                        "--seed", std::to_string(seed), "--format", "json"});
      times.push_back(run.seconds);
      const Json theorems = Json::parse(run.out).value("theorems", Json::array());
      const auto refuted = std::ranges::find_if(
          theorems, [](const Json& each) { return each.contains("counterexample"); });
      if (refuted != theorems.end()) {
        nodes.push_back((*refuted)["counterexample"]["nodes"]);
      }
    }
    std::ranges::sort(times);
    missed += kSeeds - static_cast<int>(nodes.size());
    worst_times.push_back(times.back());
    sizes.insert(sizes.end(), nodes.begin(), nodes.end());
    fmt::print("{:<34} {:>7} {:>9.2f} {:>8.2f} {:>10}\n", variant.name, nodes.size(),
               times[kSeeds / 2], times.back(), nodes.empty() ? 0 : std::ranges::max(nodes));
  }
  std::ranges::sort(sizes);
  fmt::print(
      "\n{} variants; {} runs missed; {} variants within 1 s on every seed; slowest run {:.2f} s\n",
      worst_times.size(), missed,
      std::ranges::count_if(worst_times, [](double seconds) { return seconds <= 1; }),
      std::ranges::max(worst_times));
  fmt::print("counterexamples: median {} nodes, largest {}\n", sizes.at(sizes.size() / 2),
             sizes.back());
  return missed == 0;
}

}  // namespace fand::bench
