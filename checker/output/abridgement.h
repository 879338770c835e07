#pragma once

#include <vector>

#include "checker/engine/derivation.h"

// A long derivation's lines show only the tops of their terms, so that its size is linear. Whoever
// writes such a line and whoever checks it must cut the terms alike.

namespace fand {

constexpr std::string_view kCutMark = "…";

// How many levels of a term have at most `most_nodes` together, though at least one. `parts_of`
// gives a term's children.
template <typename AnyTerm, typename PartsOf>
std::size_t levels_shown(AnyTerm term, std::size_t most_nodes, const PartsOf& parts_of) {
  std::size_t levels = 0;
  std::size_t nodes = 0;
  for (std::vector<AnyTerm> level{term}; !level.empty(); ++levels) {
    nodes += level.size();
    if (nodes > most_nodes && levels > 0) {
      return levels;
    }
    std::vector<AnyTerm> below;
    for (const AnyTerm each : level) {
      below.insert(below.end(), parts_of(each).begin(), parts_of(each).end());
    }
    level = std::move(below);
  }
  return levels;
}

// Below those levels, each constructor that has parts gives way to the mark. Empty if none does.
std::optional<Statement> abridged(Store& store, Statement statement, std::size_t most_nodes);

// No parentheses are added for the sake of reading it back, since it cannot be.
std::string abridged_text(const Calculus& calculus, const Statement& statement, Printer& printer);

}  // namespace fand
