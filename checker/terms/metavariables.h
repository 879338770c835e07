#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "checker/terms/grammar.h"

namespace fand {

// metavariable ::= root ["_"] (digit* | index) prime*
//
// `e1`, `e_1` and `e₁` are one, as are `e'`, `e′` and `e’`.
struct MetavariableWord {
  std::size_t end = 0;  // In the text that it was read from.
  std::string name;     // The one spelling that stands for them all.
  std::string root;
  std::string subscript;  // Digits, or an index.
  std::string primes;
  bool is_indexed = false;

  // What `e1` and `en` have in common.
  [[nodiscard]] std::string stem() const { return root + primes; }
};

// The metavariable that starts at `at`, if one does. Unless `may_be_indexed`, `en` is just a word.
std::optional<MetavariableWord> read_metavariable(const Grammar& grammar, std::string_view text,
                                                  std::size_t at = 0, bool may_be_indexed = true);

// The word in the spelling that stands for them all, if it is a metavariable; or else as it is.
std::string plain_spelling(const Grammar& grammar, std::string_view word);

// The length of the dots that stand for a sequence at `at`, or 0.
std::size_t dots_length(std::string_view text, std::size_t at);

}  // namespace fand
