#pragma once

#include "native/runtime/value.h"

// What compiled code, the run-time system, and whoever runs them know of each other.
//
// Compiled code passes two pointers along: `young`, below which the nursery is free, and `roots`,
// the top of a stack of the values that are needed after a call. That stack grows up from the
// bottom of the machine's own, so one comparison tells when either has run out.

namespace fand::runtime {

struct Result {
  Word value;
  Word* young;
};

// What a compiled module exports, as `fand_program`.
struct Program {
  Result (*main)(Word* young, Word* roots);
  Word** limit;  // Of the nursery.
  Word format;   // A text: see result_format.h.
  std::size_t heap_bytes;
  std::size_t stack_bytes;
};

// What the stack must still have room for when a function calls the run-time system or the host.
constexpr std::size_t kStackReserve = std::size_t{256} << 10;

// Each is called on the program's own thread, and must not throw.
struct Host {
  void* context = nullptr;
  // False ends the run.
  bool (*print_line)(void* context, std::string_view line) = nullptr;
  // One of these comes last. Their arguments do not outlive the call.
  void (*finish)(void* context, Word value) = nullptr;
  void (*fail)(void* context, std::string_view reason) = nullptr;
  bool collects_always = false;
};

// A program may be run again, but not twice at once.
void run(const Program& program, const Host& host);

// NOLINTBEGIN(readability-identifier-naming): these are the names that compiled code calls.
extern "C" {
// Gives `young` with `words` taken.
Word* fand_collect(Word* young, Word* roots, std::size_t words);
[[noreturn]] void fand_out_of_stack();
[[noreturn]] void fand_divided_by_zero();

// The operations that native/ir/ops.def leaves to the run-time system.
Word fand_store(Word record, Word index, Word value);
Result fand_append(Word* young, Word* roots, Word left, Word right);
Word fand_same_text(Word left, Word right);
Result fand_show_integer(Word* young, Word* roots, Word number);
Result fand_show_character(Word* young, Word* roots, Word character);
Word fand_print(Word text);
[[noreturn]] Word fand_fail(Word text);
}
// NOLINTEND(readability-identifier-naming)

}  // namespace fand::runtime
