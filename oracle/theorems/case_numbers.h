#pragma once

#include <cstdint>
#include <optional>

#include "checker/plan/calculus.h"

// How a theorem's cases are numbered. A case depends only on the theorem, the seed and its number.

namespace fand {

// Cases with numbers from here on are all that there are, by size. Of those below, seven in eight
// are the well-scoped ones by size, which gets further, and the rest are random.
constexpr std::uint64_t kFirstExhaustiveCase = 1'000'000'000'000;
// From here on they are of hunts, and each follows from those before it in its hunt.
constexpr std::uint64_t kFirstHuntedCase = 2 * kFirstExhaustiveCase;
constexpr std::uint64_t kCycle = 8;

// The number of the case that a campaign takes at this turn, hunts aside. Of every eight turns,
// four are exhaustive, three well scoped, and one random.
std::uint64_t case_at_turn(const Theorem& theorem, std::uint64_t turn);

// Small cases come first, and stay common: they are quick, and most faults have small examples.
int size_of_case(std::uint64_t number);

// Which of a theorem's propositions a case is about.
inline std::size_t part_of_case(const Theorem& theorem, std::uint64_t index) {
  return index % kFirstExhaustiveCase % theorem.parts.size();
}

inline bool is_exhaustive_case(std::uint64_t index) {
  return index >= kFirstExhaustiveCase && index < kFirstHuntedCase;
}

// A theorem's hunts go round its propositions, and grow longer with each round.
struct HuntPlan {
  std::uint64_t round = 0;
  std::size_t part = 0;
  std::size_t parts = 1;
  std::uint64_t length = 0;
  std::uint64_t earlier = 0;  // Cases in the hunts before it.

  [[nodiscard]] std::uint64_t case_at(std::uint64_t step) const;
};

// Empty if no proposition of the theorem is hunted.
std::optional<HuntPlan> hunt_numbered(const Theorem& theorem, std::uint64_t number);
// The hunt that has a case, and the case's step in it.
std::pair<HuntPlan, std::uint64_t> hunt_of_case(const Theorem& theorem, std::uint64_t index);

}  // namespace fand
