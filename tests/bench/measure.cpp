#include "tests/bench/measure.h"

#include <algorithm>
#include <stdexcept>

#include "checker/base/process.h"
#include "checker/base/stopwatch.h"
#include "tests/support/files.h"

namespace fand::bench {

// A child's peak memory starts at its parent's, so the small GNU time stands between.
Measurement measure(const Command& command) {
  Command timed{"time", "--format=%M", "--output=peak"};
  timed.insert(timed.end(), command.begin(), command.end());
  const Stopwatch clock;
  const ProcessResult run = run_process(timed);
  const double seconds = clock.seconds();
  return {run.exit.number, seconds,
          std::stod(test::lines_of(test::read_file("peak")).back()) / 1024, run.out};
}

std::vector<Measurement> fastest_in_turns(const std::vector<Command>& commands, int rounds) {
  std::vector<Measurement> fastest(commands.size());
  std::ranges::transform(commands, fastest.begin(), measure);
  for (int round = 1; round < rounds; ++round) {
    for (std::size_t index = 0; index < commands.size(); ++index) {
      Measurement run = measure(commands[index]);
      if (run.status != fastest[index].status || run.out != fastest[index].out) {
        throw std::runtime_error("two runs of " + commands[index][0] + " differ in their answers");
      }
      if (run.seconds < fastest[index].seconds) {
        fastest[index] = std::move(run);
      }
    }
  }
  return fastest;
}

Command fand_with(const std::vector<std::string>& arguments) {
  Command command{test::in_build("fand")};
  command.insert(command.end(), arguments.begin(), arguments.end());
  return command;
}

Measurement measure_fand(const std::vector<std::string>& arguments) {
  return measure(fand_with(arguments));
}

Command compiled(const std::string& file, const std::string& text) {
  const std::string executable = "./" + file + ".out";
  test::write_file(file, text);
  if (measure_fand({"compile", file, "-o", executable}).status != 0) {
    throw std::runtime_error(file + " does not compile");
  }
  return {executable};
}

}  // namespace fand::bench
