#pragma once

#include <vector>

#include "native/ir/program.h"

namespace fand::ir {

// How a variable is used.
struct Uses {
  std::uint32_t all = 0;
  std::uint32_t calls = 0;  // As the function.
  bool by_wrapper = false;  // One of them is in a wrapper, and so is about to be copied.
};

struct Census {
  explicit Census(const Program& program);

  std::vector<Uses> uses;  // By variable.
  std::size_t bindings = 0;
};

}  // namespace fand::ir
