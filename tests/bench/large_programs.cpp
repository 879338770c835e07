// Time and memory for `fand check` on large programs, start-up included.

#include "tests/support/large_programs.h"

#include "tests/bench/measure.h"
#include "tests/support/files.h"

namespace fand::bench {

bool large_programs() {
  struct Program {
    std::string name;
    std::string text;
    int status;
    std::string file = "program.fand";
  };
  const std::string polymorphic = "let k[A] (x: A) = /\\B -> \\(y: B) -> x;\n";
  const std::vector<Program> programs{
      {"one line", "1 ,, true", 0},
      {"record of 1,000 fields", test::wide_record(1000), 0},
      {"that record merged with itself", "let r = " + test::wide_record(1000) + "; r ,, r", 1},
      {"20,000 chained lets", test::let_chain(20'000), 0},
      {"20,000 lets, all used at the end",
       polymorphic + test::repeated(20'000, "let x{0} = k[Int] {0};\n") + "0" +
           test::repeated(20'000, " + x{0}[Int] 0"),
       0},
      {"200,000 chained lets", test::let_chain(200'000), 0},
      {"60 doubling aliases", test::doubling_aliases(60) + "\\(x: T60) -> (x : T60)", 0},
      {"MLPolyR: one line", "{a = 1}.a", 0, "program.mlpr"},
      {"MLPolyR: 2,000 nested constructors",
       "let fun depth n = match n with cases `Z () => 0 | `S m => 1 + depth m\nval x = " +
           test::nested_constructors(2000) + " in depth x end",
       0, "program.mlpr"},
      {"MLPolyR: 10,000 lines", test::stacked_interpreters(1000), 0, "program.mlpr"},
  };
  const test::ScratchDirectory directory;
  bool right = true;
  fmt::print("{:<36} {:>8} {:>8}\n", "fand check, best of 5", "seconds", "MB");
  for (const Program& program : programs) {
    test::write_file(program.file, program.text);
    const Measurement run = fastest_in_turns({fand_with({"check", program.file})})[0];
    right = right && run.status == program.status;
    fmt::print("{:<36} {:>8.3f} {:>8.0f}{}\n", program.name, run.seconds, run.megabytes,
               run.status == program.status ? "" : "  WRONG ANSWER");
  }
  return right;
}

}  // namespace fand::bench
