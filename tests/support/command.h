#pragma once

#include <string>
#include <vector>

namespace fand::test {

struct Result {
  int status = 0;
  std::string out;
  std::string err;
};

// Runs the `fand` command in this process.
Result fand(const std::vector<std::string>& arguments, const std::string& input = {});

// Runs a line such as `fand elab -e '1' | fand run -`, with a shell's quoting. A command
// may end in `< FILE`.
Result shell(const std::string& line);

}  // namespace fand::test
