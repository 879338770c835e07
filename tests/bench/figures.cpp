#include <fmt/core.h>

#include "tests/bench/measure.h"
#include "tests/support/command.h"
#include "tests/support/files.h"
#include "tests/support/typesetting.h"

namespace fand::bench {

bool typeset_examples() {
  const test::ScratchDirectory directory;
  bool right = true;
  fmt::print("Pages at one and two columns, for mathpartir, bussproofs and ebproof\n");
  for (const std::filesystem::path& path : test::example_programs()) {
    fmt::print("{:<30}", path.filename().string());
    for (const char* format : {"latex", "bussproofs", "ebproof"}) {
      for (const char* width : {"one", "two"}) {
        const test::Typeset result = test::typeset(
            test::fand({"derive", path, "--format", format, "--width", width, "--standalone"}).out);
        fmt::print("{:>5}{}", result.pages, result.fault);
        right = right && result.fault.empty();
      }
    }
    fmt::print("\n");
  }
  return right;
}

}  // namespace fand::bench
