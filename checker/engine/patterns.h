#pragma once

#include "checker/plan/calculus.h"
#include "checker/terms/binding.h"

// Matching and building the patterns of one rule, whose metavariables are held in `slots`.

namespace fand {

// A binder that the pattern opens is renamed, if need be, so that it is free in no earlier slot.
bool match_pattern(Store& store, const Pattern& pattern, Term term, Term* slots);

Term build_pattern(Store& store, const Pattern& pattern, const Term* slots);

inline bool match(Store& store, const Pattern& pattern, Term term, Term* slots) {
  return pattern.kind == Pattern::Kind::Any || match_pattern(store, pattern, term, slots);
}

inline Term build(Store& store, const Pattern& pattern, const Term* slots) {
  return pattern.kind == Pattern::Kind::Slot ? slots[pattern.index]
                                             : build_pattern(store, pattern, slots);
}

// Keeps each term whole in the slots from `first_slot`, and matches it against its pattern.
inline bool match_all(Store& store, const std::vector<Pattern>& patterns, const Term* terms,
                      Term* slots, std::size_t first_slot) {
  const std::size_t count = patterns.size();
  for (std::size_t i = 0; i < count; ++i) {
    slots[first_slot + i] = terms[i];
  }
  for (std::size_t i = 0; i < count; ++i) {
    if (!match(store, patterns[i], terms[i], slots)) {
      return false;
    }
  }
  return true;
}

// The same by the patterns' moves, for terms that are in their slots already.
[[gnu::always_inline]] inline bool match_by_moves(Store& store, const std::vector<Move>& moves,
                                                  const std::vector<Pattern>& patterns, Term* slots,
                                                  std::size_t first_slot) {
  const Term* terms = slots + first_slot;
  for (const Move& move : moves) {
    const Term term = terms[move.place];
    if (move.kind == Move::Kind::Bind) {
      slots[move.operand] = term->child(move.child);
    } else if (move.kind == Move::Kind::Constructor) {
      if (term->constructor != move.operand) {
        return false;
      }
    } else if (move.kind == Move::Kind::Compare) {
      if (!equal(store, slots[move.operand], term->child(move.child))) {
        return false;
      }
    } else if (move.kind == Move::Kind::Open) {
      const Term name = slots[move.operand] = term->child(move.child);
      for (const Term earlier : Terms(slots, move.operand)) {
        if (earlier->may_mention(name->level())) [[unlikely]] {
          return match_all(store, patterns, terms, slots, first_slot);
        }
      }
    } else if (!match_pattern(store, patterns[move.place], term, slots)) {
      return false;
    }
  }
  return true;
}

// Whether a step that asks no judgment holds, with any negation left aside. It binds its slots.
bool side_condition(Store& store, const Step& step, Term* slots);

// Like `build`, for a message: metavariables beyond `slots` appear as their names.
Term sketch(Store& store, const Pattern& pattern, Terms slots);

}  // namespace fand
