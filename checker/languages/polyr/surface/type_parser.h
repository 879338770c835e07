#pragma once

#include "checker/languages/polyr/surface/token_stream.h"

namespace fand::ml {

// A type that a program has declared, whose name is also its constructor.
struct DeclaredType {
  std::string name;
  Span span;
  std::size_t parameters = 0;
  Expr declaration = nullptr;
};

// declaration ::= "type" Name variable* "=" ["exists" variable+ "."] type
// type        ::= variable "as" type | applied [("->" | "~>") type]
// applied     ::= Name atom* | atom
// atom        ::= variable | Name | "(" type, ... ")" | "[" type "]" | "{" label ":" type, ... "}"
//               | "{|" label ":" type, ... "|}" | "<" label "of" type, ... ">"
class TypeParser {
 public:
  TypeParser(TokenStream& tokens, CoreBuilder& builder) : tokens_(tokens), build_(builder) {}

  // `type` is not reserved, but nothing else can start this way.
  [[nodiscard]] bool sees_declaration() const;
  const DeclaredType& declare();
  [[nodiscard]] const DeclaredType* find(std::string_view name) const;

  std::vector<DeclaredType> in_scope;

 private:
  std::vector<Token> new_variables();
  Expr type();
  Expr applied(bool takes_arguments);
  Expr atom();
  Expr row(std::string_view separator, std::string_view closing);

  TokenStream& tokens_;
  CoreBuilder& build_;
  std::vector<Token> variables_;
};

}  // namespace fand::ml
