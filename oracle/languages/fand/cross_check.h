#pragma once

#include <array>

#include "generators/workshop/shrinking.h"
#include "oracle/campaign/options.h"
#include "oracle/languages/fand/definition.h"

namespace fand {

struct CrossCheck {
  struct Kind {
    std::uint64_t pairs = 0;
    std::optional<std::uint64_t> first_case;
    std::string example;  // For a disagreement: a shrunk goal.
    std::string witness;
  };

  std::array<Kind, 5> kinds;  // By `Agreement`.
  // Undecided pairs that have variables. The others should be none.
  std::uint64_t undecided_open = 0;
  std::uint64_t nodes = 0;  // In all the types.

  Kind& operator[](Agreement agreement) { return kinds.at(static_cast<std::size_t>(agreement)); }
  const Kind& operator[](Agreement agreement) const {
    return kinds.at(static_cast<std::size_t>(agreement));
  }
  [[nodiscard]] std::uint64_t pairs() const;
};

// Puts pairs of types to the algorithm and to Z3: enumerated ones, and generated ones of about
// `size` nodes each that are just disjoint, just overlapping, or unrelated. Unless `enumerate`,
// all are generated.
CrossCheck cross_check(const Calculus& calculus, const CampaignBounds& options, int size,
                       bool enumerate, const std::function<void(const CrossCheck&)>& on_progress);

}  // namespace fand
