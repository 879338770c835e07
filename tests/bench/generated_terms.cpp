// How fast well-typed `fand` programs are made on one core, and what they are like.

#include <fmt/format.h>

#include "checker/base/stopwatch.h"
#include "checker/loader/loader.h"
#include "generators/rapidcheck/generators.h"
#include "tests/bench/measure.h"
#include "tests/support/term_statistics.h"

namespace fand::bench {

bool generated_terms() {
  constexpr int kSize = 30;
  constexpr int kTimed = 30'000;
  const Calculus calculus = load_calculus("fand");
  Workshop workshop(calculus);
  const rc::Gen<Sample> programs = gen::program(workshop);
  const Stopwatch clock;
  int made = 0;
  for (int index = 0; index < kTimed; ++index) {
    workshop.clear();
    made += static_cast<int>(programs(gen::random_for(0, index), kSize).value().terms.size());
  }
  fmt::print("{:.0f} programs a second at size {}, each checked by the rules\n\n",
             made / clock.seconds(), kSize);

  fmt::print(
      "1,000 programs  nodes  coercion  application  variable  shadowing  constraint  rules "
      "left\n");
  for (int seed = 1; seed <= 5; ++seed) {
    const test::TermStatistics found = test::survey_programs(workshop, seed, 1000, kSize);
    fmt::print(
        "seed {:<9} {:>6.1f} {:>8.0f}% {:>11.0f}% {:>8.0f}% {:>9.0f}% {:>10.0f}%  [{}], and [{}] "
        "by near misses only\n",
        seed, found.mean_nodes, 100 * found.with_coercion, 100 * found.with_application,
        100 * found.with_variable, 100 * found.with_shadowing,
        100 * found.with_constrained_instance, fmt::join(found.unreached, " "),
        fmt::join(found.only_by_near_misses, " "));
  }
  return made == kTimed;
}

}  // namespace fand::bench
