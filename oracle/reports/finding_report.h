#pragma once

#include <cstdint>
#include <string>

#include "oracle/theorems/findings.h"
#include "oracle/theorems/given_values.h"

// Findings in words and in JSON.

namespace fand {

// What it takes to run a case again.
struct Replay {
  std::string calculus;
  std::uint64_t seed = 0;
  std::uint64_t steps = 0;  // The budget of a case, if it is not the usual one.
  GivenValues given;
  bool is_tuned = true;

  [[nodiscard]] std::string command(const Finding& finding, std::uint64_t index) const;
};

std::string counterexample_text(const Counterexample& counterexample);
std::string refutation_text(const Finding& finding, const Replay& replay);

Json counterexample_json(const Counterexample& counterexample);
Json finding_json(const Finding& finding, const Replay& replay);

}  // namespace fand
