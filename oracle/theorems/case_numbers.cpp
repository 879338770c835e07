#include "oracle/theorems/case_numbers.h"

#include <algorithm>
#include <array>

namespace fand {
namespace {

// Of a round, whose hunts share it.
constexpr std::array<std::uint64_t, 3> kRoundLengths{1024, 24576, 49152};
constexpr std::uint64_t kShortestHunt = 128;
constexpr std::uint64_t kNumbersPerHunt = 100'000;

}  // namespace

int size_of_case(std::uint64_t number) {
  constexpr std::array kSizes{3, 6, 10, 4, 16, 8, 24, 12, 5, 36};
  return std::min(kSizes[number % kSizes.size()],
                  4 + static_cast<int>(std::min<std::uint64_t>(number, 100)));
}

std::uint64_t case_at_turn(const Theorem& theorem, std::uint64_t turn) {
  const std::uint64_t parts = theorem.parts.size();
  const std::uint64_t own = turn / parts;
  if (own % 2 == 0) {
    return kFirstExhaustiveCase + own / 2 * parts + turn % parts;
  }
  const std::uint64_t scoped = own / 2 - own / kCycle;
  return (own % kCycle == kCycle - 1 ? own : scoped + scoped / (kCycle - 1)) * parts + turn % parts;
}

std::uint64_t HuntPlan::case_at(std::uint64_t step) const {
  return kFirstHuntedCase + (round * kNumbersPerHunt + step) * parts + part;
}

// Where the premises are declarative, cases are made as derivations instead.
std::optional<HuntPlan> hunt_numbered(const Theorem& theorem, std::uint64_t number) {
  std::vector<std::size_t> hunted;
  for (std::size_t part = 0; part < theorem.parts.size(); ++part) {
    if (!theorem.parts[part].given_premises && !theorem.parts[part].variables.empty()) {
      hunted.push_back(part);
    }
  }
  if (hunted.empty()) {
    return std::nullopt;
  }
  HuntPlan plan{number / hunted.size(), hunted[number % hunted.size()], theorem.parts.size()};
  const auto length_in = [&](std::uint64_t round) {
    return std::max(kRoundLengths.at(round) / hunted.size(), kShortestHunt);
  };
  const std::uint64_t growing = std::min<std::uint64_t>(plan.round, kRoundLengths.size() - 1);
  plan.length = length_in(growing);
  plan.earlier = (plan.round - growing) * plan.length;
  for (std::uint64_t round = 0; round < growing; ++round) {
    plan.earlier += length_in(round);
  }
  plan.earlier = plan.earlier * hunted.size() + number % hunted.size() * plan.length;
  return plan;
}

std::pair<HuntPlan, std::uint64_t> hunt_of_case(const Theorem& theorem, std::uint64_t index) {
  const std::uint64_t number = index % kFirstExhaustiveCase / theorem.parts.size();
  return {{number / kNumbersPerHunt, part_of_case(theorem, index), theorem.parts.size()},
          number % kNumbersPerHunt};
}

}  // namespace fand
