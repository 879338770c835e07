#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "cli/options.h"

namespace fand::cli {

// Reads lines, on a terminal with libedit's history and completion. There is one at a time.
class LineEditor {
 public:
  LineEditor(Streams& streams, std::function<std::vector<std::string>()> words);

  // A line that ends in a backslash is joined to the next. On a terminal, Ctrl-C drops all
  // that was typed and gives a blank line. Empty at the end of the input.
  std::optional<std::string> read(const std::string& prompt);

 private:
  std::optional<std::string> read_joined(const std::string& prompt);
  std::optional<std::string> read_one(const std::string& prompt);

  Streams& streams_;
  std::string history_;
};

}  // namespace fand::cli
