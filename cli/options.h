#pragma once

#include <iosfwd>
#include <optional>
#include <string>
#include <vector>

#include "checker/base/limits.h"
#include "checker/figures/view.h"
#include "native/frontend/options.h"
#include "oracle/campaign/shard.h"
#include "oracle/fuzzing/settings.h"
#include "oracle/smt/timeout.h"

namespace fand::cli {

struct Streams {
  std::istream& in;
  std::ostream& out;
  std::ostream& err;
  bool colour = false;          // Whether `err` may be coloured.
  bool terminal = false;        // Whether `err` is a terminal, on which progress is shown.
  bool is_interactive = false;  // Whether `in` and `out` both are.
  std::size_t columns = 0;      // Of `out`, if it is one.
};

// The command line, as data.
struct Options {
  std::string command;
  std::vector<std::string> files;
  std::vector<std::string> arguments;  // For the program that is run.
  std::optional<std::string> expression;
  std::optional<std::string> goal;
  std::vector<std::string> names;
  std::string calculus;
  std::string format = "text";
  std::string engine;
  std::string stage = "elaborated";
  bool all = false;
  bool verify = false;
  bool trace = false;
  bool statistics = false;
  ViewOptions view;
  bool unabridged = false;
  bool standalone = false;
  bool changes = false;
  std::size_t width = 0;  // 1 or 2 for so many columns on a page; else points, or characters.
  std::string output;
  std::size_t most_answers = 100;
  Limits limits;
  native::Options native;

  std::uint64_t seed = 0;
  std::optional<double> seconds;
  std::optional<std::uint64_t> cases;
  std::optional<std::uint64_t> only_case;
  std::optional<unsigned> jobs;
  bool first = false;
  bool mutants = false;
  bool cross_check = false;
  bool strict = false;
  bool untuned = false;
  bool coverage = false;
  std::string coverage_page;
  std::string assistant;
  std::string coq;  // The folder for the project of `prove`.
  std::string saved;
  std::vector<std::string> given;
  double timeout = kDefaultTimeout;
  std::string context;
  std::vector<std::string> rules;
  Shard shard;
  std::string report;

  std::string against;
  bool as_executable = false;
  std::vector<std::string> without;
  int fuzz_size = 100;
  double run_timeout = kDefaultRunSeconds;
  std::string findings = "fand-findings";

  std::size_t count = 10;
  int size = 30;
  int percent_rejected = 20;
  std::string out;

  [[nodiscard]] bool wants_json() const { return format == "json"; }
  // In points.
  [[nodiscard]] double page_width(double usual) const;
};

// Empty if the arguments asked for help or the version, which is then printed to `out`.
// Throws if they are wrong.
std::optional<Options> parse_options(const std::vector<std::string>& arguments, std::ostream& out);

}  // namespace fand::cli
