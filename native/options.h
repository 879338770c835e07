#pragma once

#include <cstddef>

#include "checker/base/limits.h"

namespace fand::native {

struct Options {
  bool optimises = true;
  // What a program may use before it fails.
  std::size_t heap_bytes = std::size_t{2} << 30;  // Of live objects.
  std::size_t stack_bytes = std::size_t{1} << 30;
  // These two are for a run inside this process.
  std::size_t result_bytes = Limits().output_bytes;
  bool collects_always = false;
};

}  // namespace fand::native
