#pragma once

#include <string>

namespace fand {

// For a character that word processors and PDFs put in place of a plain one, what to type
// instead. Empty for any other.
inline std::string typography_advice(char32_t character) {
  switch (character) {
    case U'“':
    case U'”':
    case U'„':
      return "this is a curly quote, as pasted from a PDF; write a straight `\"`";
    case U'‘':
    case U'’':
    case U'′':
      return "this is a curly quote, as pasted from a PDF; write a straight `'`";
    case U'–':
    case U'—':
    case U'−':
      return "this is a typographic dash, as pasted from a PDF; write `-`";
    default:
      return {};
  }
}

}  // namespace fand
