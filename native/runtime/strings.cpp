// MLPolyR's record `String`.

#include <cstring>

#include "native/runtime/machine.h"

namespace fand::runtime {

Word fand_output(Word text) {
  Machine::current().write(text_of(text), Host::Then::Flush);
  return 0;
}

Result fand_read_line(Word* young, Word* roots, Word /*unit*/) {
  Machine& machine = Machine::current();
  const std::optional<std::string_view> line = machine.host.read_line(machine.host.context);
  if (!line) {
    machine.stop();
  }
  return machine.copy_text(young, roots, *line);
}

Result fand_program_name(Word* young, Word* roots, Word /*unit*/) {
  Machine& machine = Machine::current();
  return machine.copy_text(young, roots, machine.host.command_line[0]);
}

Result fand_arguments(Word* young, Word* roots, Word /*unit*/) {
  Machine& machine = Machine::current();
  roots[0] = 0;
  for (std::size_t index = machine.host.command_line.size(); index-- > 1;) {
    const Result text = machine.copy_text(young, roots + 1, machine.host.command_line[index]);
    roots[1] = text.value;
    const Result cell = machine.allocate_tuple(text.young, roots + 2, 2);
    fields_of(cell.value)[0] = roots[1];
    fields_of(cell.value)[1] = roots[0];
    roots[0] = cell.value;
    young = cell.young;
  }
  return {roots[0], young};
}

Word fand_compare_text(Word left, Word right) {
  const int order = text_of(left).compare(text_of(right));
  return from_integer(order < 0 ? -1 : (order > 0 ? 1 : 0));
}

Result fand_concatenate(Word* young, Word* roots, Word list) {
  std::size_t bytes = 0;
  for (Word rest = list; rest != 0; rest = fields_of(rest)[1]) {
    bytes += size_of(fields_of(rest)[0]);
  }
  roots[0] = list;
  const Result made = Machine::current().allocate_text(young, roots + 1, bytes);
  char* next = bytes_of(made.value);
  for (Word rest = roots[0]; rest != 0; rest = fields_of(rest)[1]) {
    const std::string_view piece = text_of(fields_of(rest)[0]);
    std::memcpy(next, piece.data(), piece.size());
    next += piece.size();
  }
  return made;
}

Word fand_text_size(Word text) {
  return from_integer(static_cast<std::int64_t>(size_of(text)));
}

Word fand_byte_at(Word text, Word index) {
  if (static_cast<std::size_t>(to_integer(index)) >= size_of(text)) {
    Machine::current().fail("String.sub: the index is out of bounds");
  }
  return from_integer(static_cast<unsigned char>(bytes_of(text)[to_integer(index)]));
}

Result fand_substring(Word* young, Word* roots, Word text, Word start, Word length) {
  const auto first = static_cast<std::size_t>(to_integer(start));
  const auto count = static_cast<std::size_t>(to_integer(length));
  if (first > size_of(text) || count > size_of(text) - first) {
    Machine::current().fail("String.substring: the range is out of bounds");
  }
  roots[0] = text;
  const Result made = Machine::current().allocate_text(young, roots + 1, count);
  std::memcpy(bytes_of(made.value), bytes_of(roots[0]) + first, count);
  return made;
}

Word fand_parse_integer(Word text) {
  const char* next = bytes_of(text);
  const char* const end = next + size_of(text);
  while (next < end && (*next == ' ' || (*next >= '\t' && *next <= '\r'))) {
    ++next;
  }
  const bool is_negative = next < end && *next == '-';
  if (is_negative || (next < end && *next == '+')) {
    ++next;
  }
  Word number = 0;
  for (; next < end && *next >= '0' && *next <= '9'; ++next) {
    number = 10 * number + from_integer(*next - '0');
  }
  return is_negative ? -number : number;
}

}  // namespace fand::runtime
