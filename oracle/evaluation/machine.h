#pragma once

#include "checker/programs/target.h"
#include "checker/terms/store.h"
#include "oracle/evaluation/outcome.h"

namespace fand {

struct MachineLimits {
  std::uint64_t steps = UINT64_MAX;
  std::size_t frames = 10'000'000;
  std::size_t string_bytes = std::size_t{1} << 30;
  std::size_t result_bytes = Limits().output_bytes;
};

// The reference interpreter: an environment machine for closed `systemf` terms. Types are ignored.
// Its stack holds only work that remains, so tail calls take no space. In the value that it gives,
// every function is `\(x: ()) -> x`.
Outcome run_machine(Store& store, const TargetSyntax& syntax, Term program, const Console& console,
                    const MachineLimits& limits = {});

}  // namespace fand
