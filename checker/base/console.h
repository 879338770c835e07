#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace fand {

// What a running program can reach.
struct Console {
  // One that only appends to `text`. It throws once that is longer than `most_bytes`.
  static Console recording(std::string& text, std::size_t most_bytes = SIZE_MAX);

  void write_line(std::string_view line) const {
    write(line);
    write("\n");
  }

  std::function<void(std::string_view)> write;
  std::function<void()> flush = [] {};
  // With its newline, and empty at the end of the input.
  std::function<std::string()> read_line = [] { return std::string(); };
  std::vector<std::string> command_line{""};  // The program's name, then its arguments.
};

}  // namespace fand
