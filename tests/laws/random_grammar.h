#pragma once

#include <string>

#include "checker/terms/grammar.h"
#include "generators/core/random.h"

namespace fand::test {

// The sorts of every random grammar, in order.
enum RandomSort : std::uint8_t {
  kVariables,
  kTypeVariables,
  kLabels,
  kNumbers,
  kTypes,
  kValues,
  kTerms,
  kContexts
};

// Its notation is often ambiguous, but parentheses and the names in scope can always resolve that.
// Adds the declarations to `text`.
Grammar random_grammar(Random& random, std::string& text);

// Words are separated by spaces, and those that are metavariables are places.
Notation notation_from(const Grammar& grammar, std::string_view words);

}  // namespace fand::test
