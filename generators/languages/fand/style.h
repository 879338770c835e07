#pragma once

#include <array>

#include "generators/core/random.h"

namespace fand {

// The leanings of one sample. Samples that each overdo a few things meet rare combinations far
// sooner than samples that all have a little of everything.
struct Style {
  // Weights for Int, Bool, String, Char, Unit and Top.
  std::array<int, 6> bases{8, 4, 3, 1, 1, 2};
  // For records, intersections, functions and quantifiers.
  std::array<int, 4> shapes{3, 4, 3, 1};
  int labels = 3;
  // The rest are percentages.
  int variables = 45;     // Of leaves that are type variables or their constraints.
  int noise = 0;          // Of subterms that first print something.
  int daring = 2;         // Of terms that the usual rules reject, for a variant's rules to judge.
  bool may_fail = false;  // Whether programs may call `error`, or divide by zero.
  // These three are for testing compilers.
  int work = 0;     // Of large subterms that are loops, or call one function twice.
  int hiding = 0;   // Of subterms whose value an optimiser cannot see.
  int tracing = 0;  // Of definitions that are printed.

  static Style random(Random& random) {
    Style style;
    if (random.chance(50)) {
      style.bases = {};
      for (int count = random.between(1, 3); count > 0; --count) {
        style.bases[random.weighted(std::array{3, 3, 2, 2, 1, 2})] = 1;
      }
    }
    if (random.chance(50)) {
      style.shapes[random.below(style.shapes.size())] = 16;
    }
    style.labels = random.pick({1, 2, 3, 3});
    style.variables = random.pick({30, 50, 80});
    style.noise = random.pick({0, 0, 50});
    style.daring = random.pick({0, 2, 2, 60});
    style.may_fail = random.chance(15);
    return style;
  }
};

}  // namespace fand
