#include "generators/hunting/traits.h"

#include <algorithm>
#include <bit>

#include "checker/base/deep_stack.h"
#include "checker/base/intern_table.h"

namespace fand {
namespace {

// Its constructor, and those down its left edge.
std::uint64_t head_of(Term term) {
  const bool has_parts = !term->is_leaf() && term->arity > 0;
  return mix(term->constructor, std::uint64_t{has_parts ? term->child(0)->constructor : 0U});
}

// For each use of the name, the head of the term that it is directly in; and how many more of that
// constructor are stacked on it, as when a function is given several arguments.
void add_uses(const Grammar& grammar, Level name, Term term, std::uint64_t stacked,
              std::vector<std::uint64_t>& uses) {
  constexpr std::uint64_t kMostStacked = 2;
  check_stack();
  for (std::size_t place = 0; !term->is_leaf() && place < term->arity; ++place) {
    const Term child = term->child(place);
    if (child->may_mention(name) && grammar.productions[child->constructor].is_variable) {
      uses.push_back(mix(mix(head_of(term), place), place == 0 ? stacked : 0));
    } else if (child->may_mention(name)) {
      const bool is_stacked = place == 0 && child->constructor == term->constructor;
      add_uses(grammar, name, child, is_stacked ? std::min(stacked + 1, kMostStacked) : 0, uses);
    }
  }
}

}  // namespace

void Traits::clear() {
  ++stamp_;
  traits_.clear();
  for (const std::size_t serial : rules_) {
    uses_[serial] = 0;
  }
  rules_.clear();
  idle_binders_ = 0;
  has_suspect_ = false;
}

[[gnu::always_inline]] inline void Traits::add(std::uint64_t hash) {
  const auto number = static_cast<std::uint32_t>((hash * 0x9E3779B97F4A7C15ULL >> 40) % kCount);
  if (stamps_[number] != stamp_) {
    stamps_[number] = stamp_;
    traits_.push_back(number);
  }
}

// How often a binder's name is used, where, and beside what.
void Traits::note_binders(const Grammar& grammar, Term term, std::uint64_t setting) {
  constexpr std::uint64_t kMostUses = 3;
  if (term->is_leaf() || term->highest == 0) {
    return;
  }
  check_stack();
  const Production& production = grammar.productions[term->constructor];
  for (std::size_t place = 0; place < term->arity; ++place) {
    const Term child = term->child(place);
    note_binders(
        grammar, child,
        mix(mix(std::uint64_t{term->constructor}, place), std::uint64_t{setting == 0 ? 1U : 0U}));
    if (!production.binds_at(place)) {
      continue;
    }
    std::uint64_t neighbours = mix(0, std::uint64_t{term->constructor});
    std::vector<std::uint64_t> uses;
    for (std::size_t other = 0; other < term->arity; ++other) {
      if (production.binds_in(place, other)) {
        add_uses(grammar, child->level(), term->child(other), 0, uses);
      } else {
        neighbours = mix(neighbours, head_of(term->child(other)));
      }
    }
    const std::uint64_t count = std::min<std::uint64_t>(uses.size(), kMostUses);
    idle_binders_ += uses.empty() ? 1 : 0;
    add(mix(neighbours, count));
    for (const std::uint64_t use : uses) {
      add(mix(mix(setting, use), std::uint64_t{term->constructor}));
      add(mix(mix(setting, use), neighbours));
      add(mix(mix(neighbours, use), std::uint64_t{count > 1 ? 1U : 0U}));
    }
  }
}

// Each rule that is used for a premise of a suspect one, however far up.
void Traits::note_above(std::uint64_t premise, const Answer& answer, int& budget) {
  if (answer.rule == nullptr || --budget < 0) {
    return;
  }
  add(mix(premise, answer.rule->serial));
  for (const Answer* above : answer.premises()) {
    if (above != nullptr && above->goal->judgment == answer.goal->judgment) {
      note_above(premise, *above, budget);
    }
  }
}

void Traits::note(const Answer& answer) {
  constexpr std::uint32_t kMostCounted = 8;
  constexpr std::uint32_t kMostNoted = 40;
  enum Kind : std::uint8_t { kUses = 1, kForm, kAbove, kBeside, kFarAbove };
  int budget = suspects_[answer.rule->serial] ? kMostNoted : 0;
  const std::size_t serial = answer.rule->serial;
  const std::uint32_t uses = ++uses_[serial];
  if (uses == 1) {
    rules_.push_back(serial);
    has_suspect_ = has_suspect_ || suspects_[serial];
  }
  if (uses > kMostNoted) {
    return;
  }
  const auto trait = [&](Kind kind, std::uint64_t detail) {
    return mix(mix(serial, kind), detail);
  };
  add(trait(kUses, uses <= 4 ? uses : std::min(std::bit_floor(uses), kMostCounted)));
  std::uint64_t place = 0;
  for (const Terms terms : {answer.goal->inputs(), answer.outputs()}) {
    for (const Term term : terms) {
      add(mix(trait(kForm, ++place), std::uint64_t{term->constructor}));
    }
  }
  const Rule* previous = nullptr;
  for (const Answer* premise : answer.premises()) {
    ++place;
    if (premise == nullptr || premise->rule == nullptr) {
      continue;
    }
    const std::uint64_t pair = mix(trait(kAbove, place), premise->rule->serial);
    add(pair);
    note_above(trait(kFarAbove, place), *premise, budget);
    if (previous != nullptr) {
      add(mix(mix(pair, std::uint64_t{kBeside}), previous->serial));
    }
    previous = premise->rule;
    for (const Answer* above : premise->premises()) {
      if (above != nullptr && above->rule != nullptr) {
        add(mix(pair, above->rule->serial));
      }
    }
  }
}

}  // namespace fand
