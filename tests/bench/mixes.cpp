#include "tests/support/mixes.h"

#include <algorithm>
#include <random>

#include <fmt/core.h>

#include "tests/bench/measure.h"
#include "tests/support/files.h"

namespace fand::bench {

// The first six have every extension, and the others a random half.
bool proofs_of_mixes() {
  constexpr unsigned kMixes = 42;
  constexpr double kMostSeconds = 60;
  const test::ScratchDirectory directory;
  std::mt19937 random(1);
  unsigned proved = 0;
  double slowest = 0;
  for (unsigned number = 0; number < kMixes; ++number) {
    const test::Mix mix{
        number < 6 ? test::Mix::kAll : static_cast<unsigned>(random() & test::Mix::kAll),
        static_cast<test::Mix::Order>(number % 3), number % 2 == 1};
    test::write_file("mix.rules", mix.text());
    const Measurement run = measure_fand({"prove", "--calculus", "mix.rules", "--seed", "1"});
    fmt::print("{:<64}{:>6.1f} s  {}\n", mix.name(), run.seconds,
               run.status == 0 ? "proved" : run.out);
    std::fflush(stdout);
    proved += run.status == 0 ? 1 : 0;
    slowest = std::max(slowest, run.seconds);
  }
  const Measurement sums =
      measure_fand({"prove", "--calculus", test::in_project("examples/calculi/sums.rules")});
  fmt::print("{} of {} proved, the slowest in {:.1f} s; sums.rules takes {:.1f} s\n", proved,
             kMixes, slowest, sums.seconds);
  return proved == kMixes && sums.status == 0 && slowest <= kMostSeconds;
}

}  // namespace fand::bench
