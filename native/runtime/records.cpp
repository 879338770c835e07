// PolyR's records: assignment, and copies whose width is not known until run time. A record of
// width 0 is never read.

#include <cstring>

#include "native/runtime/machine.h"

namespace fand::runtime {
namespace {

// The original is then in `roots[0]`, and the value in `roots[1]`.
Result room_for(Word* young, Word* roots, std::int64_t width, Word original, Word value = 0) {
  roots[0] = original;
  roots[1] = value;
  return Machine::current().allocate_tuple(young, roots + 2, width);
}

void copy_fields(Word from, std::int64_t begin, std::int64_t end, Word* to) {
  constexpr std::int64_t kWorthACall = 8;
  if (end - begin >= kWorthACall) {
    std::memcpy(to, fields_of(from) + begin, (end - begin) * sizeof(Word));
    return;
  }
  for (std::int64_t index = begin; index < end; ++index) {
    *to++ = fields_of(from)[index];
  }
}

}  // namespace

Word fand_store(Word record, Word index, Word value) {
  Machine::current().heap.store(record, to_integer(index), value);
  return 0;
}

Result fand_insert(Word* young, Word* roots, Word tuple, Word width, Word index, Word value) {
  const Result made = room_for(young, roots, to_integer(width) + 1, tuple, value);
  Word* const place = fields_of(made.value) + to_integer(index);
  copy_fields(roots[0], 0, to_integer(index), fields_of(made.value));
  *place = roots[1];
  copy_fields(roots[0], to_integer(index), to_integer(width), place + 1);
  return made;
}

Result fand_remove(Word* young, Word* roots, Word tuple, Word width, Word index) {
  const Result made = room_for(young, roots, to_integer(width) - 1, tuple);
  copy_fields(roots[0], 0, to_integer(index), fields_of(made.value));
  copy_fields(roots[0], to_integer(index) + 1, to_integer(width),
              fields_of(made.value) + to_integer(index));
  return made;
}

Result fand_freeze(Word* young, Word* roots, Word record, Word width) {
  const Result made = room_for(young, roots, to_integer(width), record);
  copy_fields(roots[0], 0, to_integer(width), fields_of(made.value));
  return made;
}

Result fand_thaw(Word* young, Word* roots, Word tuple, Word width) {
  return fand_freeze(young, roots, tuple, width);
}

}  // namespace fand::runtime
