#pragma once

#include <deque>

#include "checker/languages/polyr/surface/type_parser.h"

namespace fand::ml {

// pattern ::= atom ("as" atom)*
// atom    ::= "_" | name | Type atom | "(" inner, ... ")" | "[" inner, ... "]"
//           | ["`"] "{" item, ... "}" | "{|" item, ... "|}"
// item    ::= (label | "...") ["=" inner]
// inner   ::= cons ("as" cons)*
// cons    ::= atom ["::" cons]
class PatternParser {
 public:
  PatternParser(TokenStream& tokens, const TypeParser& types) : tokens_(tokens), types_(types) {}

  [[nodiscard]] bool sees_pattern() const;
  // Its variables must differ, from each other and from those of `beside`.
  const Binding* pattern(const Binding* beside = nullptr);

 private:
  const Binding* add(Binding pattern) { return &patterns_.emplace_back(std::move(pattern)); }
  const Binding* layered(const Binding* (PatternParser::*side)());
  const Binding* inner() { return layered(&PatternParser::cons); }
  const Binding* cons();
  const Binding* atom();
  const Binding* tuple();
  const Binding* list();
  const Binding* record(Brackets brackets, Span start);

  TokenStream& tokens_;
  const TypeParser& types_;
  std::deque<Binding> patterns_;
};

}  // namespace fand::ml
