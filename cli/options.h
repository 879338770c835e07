#pragma once

#include <iosfwd>
#include <optional>
#include <string>
#include <vector>

#include "checker/base/limits.h"

namespace fand::cli {

struct Streams {
  std::istream& in;
  std::ostream& out;
  std::ostream& err;
  bool colour = false;  // Whether `err` may be coloured.
};

// The command line, as data.
struct Options {
  std::string command;
  std::vector<std::string> files;
  std::optional<std::string> expression;
  std::optional<std::string> goal;
  std::vector<std::string> names;
  std::string calculus;
  std::string format = "text";
  std::string engine;
  std::string stage = "elaborated";
  bool all = false;
  bool verify = false;
  std::size_t most_answers = 100;
  Limits limits;

  [[nodiscard]] bool wants_json() const { return format == "json"; }
};

// Empty if the arguments asked for help or the version, which is then printed to `out`.
// Throws if they are wrong.
std::optional<Options> parse_options(const std::vector<std::string>& arguments, std::ostream& out);

}  // namespace fand::cli
