#pragma once

#include <bit>

#include "checker/engine/patterns.h"

namespace fand::detail {

// The first rule, from the one with this number on, whose conclusion matches the inputs. Those are
// also in the first slots, after which it binds its own.
[[gnu::always_inline]] inline const Rule* select_rule(Store& store, std::size_t constructors,
                                                      const Judgment& judgment, Terms inputs,
                                                      Term* slots, std::size_t from) {
  constexpr std::uint64_t kEveryRule = ~std::uint64_t{0};
  const std::size_t words = judgment.index_words;
  std::uint64_t rules = kEveryRule << (from % 64);
  for (std::size_t word = from / 64; word < words; ++word, rules = kEveryRule) {
    const std::uint64_t* rows = judgment.index.data() + word;
    for (const Term input : inputs) {
      rules &= rows[input->constructor * words];
      rows += constructors * words;
    }
    for (; rules != 0; rules &= rules - 1) {
      const std::size_t number = word * 64 + std::countr_zero(rules);
      if (inputs.empty() && number == judgment.rules.size()) {
        return nullptr;
      }
      const Rule& rule = judgment.rules[number];
      if (match_by_moves(store, rule.moves, rule.inputs, slots, 0)) {
        return &rule;
      }
    }
  }
  return nullptr;
}

}  // namespace fand::detail
