#include "checker/programs/results.h"

#include "checker/base/text.h"
#include "checker/notation/printer.h"
#include "checker/registry/language.h"

namespace fand {

std::string result_text(const Calculus& calculus, Term type, Term value, std::size_t most_bytes) {
  for (const Language* language : languages()) {
    if (auto text = language->result_text(calculus, type, value, most_bytes)) {
      return std::move(*text);
    }
  }
  if (auto text = bare_text(calculus.grammar, value)) {
    return std::move(*text);
  }
  std::string text = print(calculus.grammar, value, {.most_bytes = most_bytes});
  if (text.size() > most_bytes) {
    throw_output_limit("the result", most_bytes);
  }
  return text;
}

std::optional<std::string> bare_text(const Grammar& grammar, Term value) {
  if (grammar.productions[value->constructor].notation.size() != 1) {
    return std::nullopt;
  }
  const Term literal = value->arity == 1 && !value->is_leaf() ? value->child(0) : value;
  if (literal->constructor == kCharacter) {
    return encode_utf8(static_cast<char32_t>(literal->number()));
  }
  return literal->constructor == kString ? std::optional(std::string(literal->text()))
                                         : std::nullopt;
}

}  // namespace fand
