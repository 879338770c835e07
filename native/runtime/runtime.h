#pragma once

#include <optional>
#include <span>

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

struct Statistics {
  std::size_t allocated_bytes = 0;
  std::size_t collections = 0;
};

// Each is called on the program's own thread, and must not throw.
struct Host {
  enum class Then : std::uint8_t { EndLine, Flush };

  void* context = nullptr;
  // False ends the run.
  bool (*write)(void* context, std::string_view text, Then then) = nullptr;
  // What it gives lasts until it is next called. If it gives nothing, the run ends.
  std::optional<std::string_view> (*read_line)(void* context) = nullptr;
  // One of these comes last. Their arguments do not outlive the call.
  void (*finish)(void* context, Word value) = nullptr;
  void (*fail)(void* context, std::string_view reason) = nullptr;
  std::span<const char* const> command_line;
  bool collects_always = false;
  Statistics* statistics = nullptr;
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
Result fand_insert(Word* young, Word* roots, Word tuple, Word width, Word index, Word value);
Result fand_remove(Word* young, Word* roots, Word tuple, Word width, Word index);
Result fand_freeze(Word* young, Word* roots, Word record, Word width);
Result fand_thaw(Word* young, Word* roots, Word tuple, Word width);
Word fand_output(Word text);
Result fand_read_line(Word* young, Word* roots, Word unit);
Result fand_program_name(Word* young, Word* roots, Word unit);
Result fand_arguments(Word* young, Word* roots, Word unit);
Word fand_compare_text(Word left, Word right);
Result fand_concatenate(Word* young, Word* roots, Word list);
Word fand_text_size(Word text);
Word fand_byte_at(Word text, Word index);
Result fand_substring(Word* young, Word* roots, Word text, Word start, Word length);
Word fand_parse_integer(Word text);
}
// NOLINTEND(readability-identifier-naming)

}  // namespace fand::runtime
