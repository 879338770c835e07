#include "checker/output/term_text.h"

#include "checker/base/diagnostic.h"
#include "checker/notation/printer.h"

namespace fand {

std::string exact_text(const Grammar& grammar, Term term, std::string_view what,
                       const Limits& limits) {
  // Every constructor but a variable or literal prints a character, so a huge term is refused at
  // once.
  if (term->size / 4 <= limits.output_bytes) {
    std::string text = print(grammar, term, {.most_bytes = limits.output_bytes});
    if (text.size() <= limits.output_bytes) {
      return text;
    }
  }
  throw_output_limit(what, limits.output_bytes);
}

std::string type_text(const Grammar& grammar, Term type) {
  constexpr std::uint32_t kMostInFull = 200'000;
  constexpr PrintStyle kAbridged{.aliases = true, .most_nodes = 2000};
  return print(grammar, type, type->size <= kMostInFull ? PrintStyle() : kAbridged);
}

}  // namespace fand
