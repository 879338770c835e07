// What compiled code calls to collect and to fail, and the operations of `systemf` on texts.
// records.cpp and strings.cpp hold the rest.

#include <cstring>

#include "checker/base/spelling.h"
#include "native/runtime/machine.h"
#include "native/runtime/result_format.h"

namespace fand::runtime {

Word* fand_collect(Word* young, Word* roots, std::size_t words) {
  return Machine::current().collect(young, roots, words);
}

void fand_out_of_stack() {
  Machine::current().fail("out of stack");
}

void fand_divided_by_zero() {
  Machine::current().fail("division by zero");
}

Result fand_append(Word* young, Word* roots, Word left, Word right) {
  roots[0] = left;
  roots[1] = right;
  const std::size_t middle = size_of(left);
  const std::size_t rest = size_of(right);
  const Result made = Machine::current().allocate_text(young, roots + 2, middle + rest);
  std::memcpy(bytes_of(made.value), bytes_of(roots[0]), middle);
  std::memcpy(bytes_of(made.value) + middle, bytes_of(roots[1]), rest);
  return made;
}

Word fand_same_text(Word left, Word right) {
  return from_integer(text_of(left) == text_of(right) ? 1 : 0);
}

Result fand_show_integer(Word* young, Word* roots, Word number) {
  return Machine::current().copy_text(young, roots, Digits(to_integer(number)).text());
}

Result fand_show_character(Word* young, Word* roots, Word character) {
  return Machine::current().copy_text(young, roots,
                                      Utf8(static_cast<char32_t>(to_integer(character))).text());
}

Word fand_print(Word text) {
  Machine::current().write(text_of(text), Host::Then::EndLine);
  return 0;
}

Word fand_fail(Word text) {
  Machine::current().fail(text_of(text));
}

}  // namespace fand::runtime
