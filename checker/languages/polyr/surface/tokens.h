#pragma once

#include <string>
#include <vector>

#include "checker/base/source.h"

namespace fand::ml {

struct Token {
  enum class Kind : std::uint8_t { Name, TypeVariable, Reserved, Integer, Text, End };

  Kind kind = Kind::End;
  Span span;
  std::string text;  // For a string, its characters. Keywords and symbols are both reserved.
};

// The last is `End`. A first line `-- calculus: NAME` is passed over. Throws at a bad token.
std::vector<Token> tokens_of(const SourcePtr& source);

}  // namespace fand::ml
