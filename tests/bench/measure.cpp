#include "tests/bench/measure.h"

#include <algorithm>

#include "checker/base/process.h"
#include "checker/base/stopwatch.h"
#include "tests/support/files.h"

namespace fand::bench {

// A child's peak memory starts at its parent's, so the small GNU time stands between.
Measurement measure(const std::vector<std::string>& command) {
  std::vector<std::string> timed{"time", "--format=%M", "--output=peak"};
  timed.insert(timed.end(), command.begin(), command.end());
  const Stopwatch clock;
  const ProcessResult run = run_process(timed);
  const double seconds = clock.seconds();
  return {run.exit.number, seconds,
          std::stod(test::lines_of(test::read_file("peak")).back()) / 1024, run.out};
}

Measurement measure_median(const std::vector<std::string>& command, std::size_t runs) {
  std::vector<Measurement> all(runs);
  std::ranges::generate(all, [&] { return measure(command); });
  std::ranges::sort(all, {}, &Measurement::seconds);
  return all[runs / 2];
}

Measurement measure_fand(const std::vector<std::string>& arguments) {
  std::vector<std::string> command{test::in_build("fand")};
  command.insert(command.end(), arguments.begin(), arguments.end());
  return measure(command);
}

Measurement compile_and_run(const std::string& file, const std::string& text) {
  test::write_file(file, text);
  std::filesystem::remove("ours");
  measure_fand({"compile", file, "-o", "ours"});
  return measure_median({"./ours"}, 3);
}

}  // namespace fand::bench
