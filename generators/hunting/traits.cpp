#include "generators/hunting/traits.h"

#include <algorithm>
#include <bit>

#include "checker/base/intern_table.h"

namespace fand {

void Traits::clear() {
  ++stamp_;
  traits_.clear();
  std::ranges::fill(uses_, 0);
}

void Traits::add(std::uint64_t hash, bool is_suspect) {
  const auto number = static_cast<std::uint32_t>((hash * 0x9E3779B97F4A7C15ULL >> 40) % kCount);
  if (stamps_[number] != stamp_) {
    stamps_[number] = stamp_;
    traits_.push_back({number, is_suspect});
  }
}

void Traits::note(const Answer& answer) {
  constexpr std::uint32_t kMostCounted = 8;
  constexpr std::uint32_t kMostNoted = 200;
  enum Kind : std::uint8_t { kUses = 1, kForm, kAbove, kBeside };
  const std::size_t serial = answer.rule->serial;
  const bool is_suspect = suspects_[serial];
  const std::uint32_t uses = ++uses_[serial];
  if (uses > kMostNoted) {
    return;
  }
  const auto trait = [&](Kind kind, std::uint64_t detail) { return mix(mix(serial, kind), detail); };
  add(trait(kUses, uses <= 4 ? uses : std::min(std::bit_floor(uses), kMostCounted)), is_suspect);
  std::uint64_t place = 0;
  for (const Terms terms : {answer.goal->inputs(), answer.outputs()}) {
    for (const Term term : terms) {
      add(mix(trait(kForm, ++place), std::uint64_t{term->constructor}), is_suspect);
    }
  }
  const Rule* previous = nullptr;
  for (const Answer* premise : answer.premises()) {
    ++place;
    if (premise == nullptr || premise->rule == nullptr) {
      continue;
    }
    const bool has_suspect = is_suspect || suspects_[premise->rule->serial];
    const std::uint64_t pair = mix(trait(kAbove, place), premise->rule->serial);
    add(pair, has_suspect);
    if (previous != nullptr) {
      add(mix(mix(pair, std::uint64_t{kBeside}), previous->serial), has_suspect);
    }
    previous = premise->rule;
    for (const Answer* above : premise->premises()) {
      if (above != nullptr && above->rule != nullptr) {
        add(mix(pair, above->rule->serial), has_suspect || suspects_[above->rule->serial]);
      }
    }
  }
}

}  // namespace fand
