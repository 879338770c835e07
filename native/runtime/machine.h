#pragma once

#include <csetjmp>

#include "native/runtime/heap.h"
#include "native/runtime/runtime.h"

namespace fand::runtime {

// The state of one run, which has a thread to itself.
struct Machine {
  static Machine& current();

  // A text of this many bytes, for the caller to fill. It may move objects.
  Result allocate_text(Word* young, Word* roots_top, std::size_t bytes);
  // `characters` are not in the heap.
  Result copy_text(Word* young, Word* roots_top, std::string_view characters);
  Result allocate_tuple(Word* young, Word* roots_top, std::size_t fields);
  // These give `young` with `words` taken. The first collects only if it must.
  Word* take(Word* young, Word* roots_top, std::size_t words);
  Word* collect(Word* young, Word* roots_top, std::size_t words, std::size_t old_words = 0);

  void count_allocation(const Word* young, std::size_t collections) const;
  void write(std::string_view text, Host::Then then);
  [[noreturn]] void fail(std::string_view reason);
  [[noreturn]] void stop();

  const Program& program;
  const Host& host;
  Heap heap;
  Region stack;
  Word* roots = nullptr;  // The first.
  std::jmp_buf exit{};
};

}  // namespace fand::runtime
