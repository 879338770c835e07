// How long `fand compile` takes on programs of 1,000 lines.

#include <fmt/core.h>

#include "tests/bench/measure.h"
#include "tests/support/files.h"
#include "tests/support/large_programs.h"

namespace fand::bench {

bool compile_times() {
  struct Program {
    std::string name;
    std::string file;
    std::string text;
  };
  const std::vector<Program> programs{
      {"F&: 100 object algebras", "a.fand", test::chained_algebras(100)},
      {"F&: 1,000 recursive functions", "a.fand", test::recursive_functions(1000)},
      {"F&: 1,000 in one recursive group", "a.fand", test::recursive_group(1000)},
      {"F&: 500 updates of 50 fields", "a.fand", test::record_updates(500)},
      {"MLPolyR: 100 interpreters", "a.mlpr", test::stacked_interpreters(100)},
      {"MLPolyR: 1,000 pipelines", "a.mlpr", test::pipelines(1000)}};
  const test::ScratchDirectory directory;
  bool right = true;
  fmt::print("{:<36} {:>8} {:>6}\n", "fand compile, best of 5", "seconds", "MB");
  for (const Program& program : programs) {
    test::write_file(program.file, program.text);
    const Measurement run = fastest_in_turns({fand_with({"compile", program.file, "-o", "a"})})[0];
    const Measurement expected = measure_fand({"run", program.file});
    // In MLPolyR, only `run` prints the result.
    const std::string unprinted = program.file.ends_with(".mlpr") ? "()\n" : "";
    const bool agrees =
        run.status == 0 && expected.status == 0 && expected.out == measure({"./a"}).out + unprinted;
    right = right && agrees;
    fmt::print("{:<36} {:>8.2f} {:>6.0f}{}\n", program.name, run.seconds, run.megabytes,
               agrees ? "" : "  WRONG ANSWER");
  }
  return right;
}

}  // namespace fand::bench
