#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <vector>

#include "checker/base/diagnostic.h"

namespace fand {

struct Token {
  enum class Kind : std::uint8_t {
    Word,
    Symbol,
    Integer,
    Character,
    String,
    // "head\{ ... }middle\{ ... }tail"
    StringHead,
    StringMiddle,
    StringTail,
    Invalid,  // Where lexing stopped.
    End,
  };

  Kind kind = Kind::End;
  std::uint32_t partner = 0;  // For an opening bracket, the index of the one that closes it.
  Span span;
  std::string_view text;  // In plain spelling: `->` for `→`, and a literal's value.
};

struct Tokens {
  std::vector<Token> tokens;         // The last is `End` or `Invalid`.
  std::optional<Diagnostic> reason;  // Why it is `Invalid`.
  std::deque<std::string> literals;
};

// Splits F& source from `begin` on. `symbols` are those that the calculus adds.
Tokens lex(const SourcePtr& source, std::size_t begin, std::vector<std::string_view> symbols);

}  // namespace fand
