#pragma once

#include <string>

#include <fmt/core.h>

// Programs of a chosen size, for tests and benchmarks.

namespace fand::test {

// `pattern` for each i from 1 to `count`, with `{0}` for i and `{1}` for i - 1.
inline std::string repeated(int count, std::string_view pattern) {
  std::string text;
  for (int i = 1; i <= count; ++i) {
    text += fmt::format(fmt::runtime(pattern), i, i - 1);
  }
  return text;
}

inline std::string wide_record(int fields) {
  return "{" + repeated(fields, "f{0} = {0}, ") + "}";
}

inline std::string let_chain(int length) {
  return "let x0 = 0;\n" + repeated(length, "let x{0} = x{1} + 1;\n") + fmt::format("x{}", length);
}

// Declares T0 to T`count`, each twice the size of the last.
inline std::string doubling_aliases(int count) {
  return "type T0 = Int;\n" + repeated(count, "type T{0} = T{1} -> T{1};\n");
}

}  // namespace fand::test
