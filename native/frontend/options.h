#pragma once

#include <cstddef>
#include <string>

#include "checker/base/limits.h"
#include "native/runtime/runtime.h"

namespace fand::native {

struct Options {
  bool optimises = true;
  std::string closures;  // A typed closure conversion to go through first, if any.
  std::size_t unit_size =
      1500;  // In bindings: about how much of a large program LLVM takes at once.
  // In fields. A block copy must wait for the stores that made its original, so it pays only to
  // update a tuple this wide.
  std::size_t wide_tuple = 32;
  // What a program may use before it fails.
  std::size_t heap_bytes = std::size_t{2} << 30;  // Of live objects.
  std::size_t stack_bytes = std::size_t{1} << 30;
  // The rest are for a run inside this process.
  std::size_t result_bytes = Limits().output_bytes;
  bool collects_always = false;
  runtime::Statistics* statistics = nullptr;
};

}  // namespace fand::native
