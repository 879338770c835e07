// What compiled code pays for fields and coercions, and how long compiling takes.

#include <fmt/core.h>

#include "tests/bench/measure.h"
#include "tests/support/files.h"
#include "tests/support/large_programs.h"

namespace fand::bench {
namespace {

// The loop cannot know which record it has, and changes it each time.
std::string field_reader(int fields, int field) {
  return fmt::format(
      "type R = {{{0}}};\n"
      "let rec make (depth: Int) (k: Int): R = if depth == 0 then {{{1}}} else make (depth - 1) "
      "k;\n"
      "let rec sum (n: Int) (a: R) (b: R) (total: Int): Int =\n"
      "  if n == 0 then total else if n == 1 then sum 0 (make 1 0) a (total + a.f{2}) else sum (n "
      "- 1) b a (total + a.f{2});\n"
      "let rec either (n: Int): R = if n % 2 == 0 then make 1 n else either (n - 1);\n"
      "sum 1000000000 (either 3) (either 4) 0",
      test::repeated(fields, "f{0}: Int, "), test::repeated(fields, "f{0} = k, "), field);
}

// The two types differ in the order of their fields, and of those that a method gives.
std::string coercing_loop(int turns) {
  return fmt::format(
      "type P = {{f: Int -> Int, n: Int, g: Int -> Bool & Int}};\n"
      "type Q = {{g: Int -> Int & Bool, f: Int -> Int, n: Int}};\n"
      "let rec there (i: Int) (p: P): Int = if i == 0 then p.n else\n"
      "  if i % 2 == 0 then back (i - 1) (p with {{n = p.f p.n}}) else back i p\n"
      "and back (i: Int) (q: Q): Int = if q.g i then there (i - 1) (q with {{n = q.f q.n}}) else "
      "q.n;\n"
      "there {} {{f (n: Int) = n + 1, n = 0, g (n: Int) = n > 0 ,, n}}",
      turns);
}

}  // namespace

bool record_costs() {
  const test::ScratchDirectory directory;
  bool right = true;
  const auto report = [&](const std::string& name, const Measurement& run,
                          const std::string& answer) {
    const bool is_right = run.status == 0 && run.out == answer;
    right = right && is_right;
    fmt::print("{:<48} {:>6.2f} s {:>6.1f} MB{}\n", name, run.seconds, run.megabytes,
               is_right ? "" : "  WRONG ANSWER");
  };
  for (const auto& [fields, field] : {std::pair(2, 1), {100, 1}, {100, 100}}) {
    report(fmt::format("10^9 reads of field {} of {}", field, fields),
           compile_and_run("reads.fand", field_reader(fields, field)), "3000000000\n");
  }
  for (const int fields : {2, 100}) {
    report(fmt::format("10^9 reads of {}, through polymorphic code", fields),
           compile_and_run("reads.fand", test::record_beside_other_shapes(fields, 1'000'000'000)),
           "2000000001\n");
  }
  for (const int turns : {20'000'000, 200'000'000}) {
    report(fmt::format("{} million turns through two coercions", turns / 1'000'000),
           compile_and_run("turns.fand", coercing_loop(turns)), fmt::format("{}\n", turns));
  }
  test::write_file("long.mlpr", test::stacked_interpreters(100));
  report("compiling 1,000 lines of MLPolyR", measure_fand({"compile", "long.mlpr", "-o", "long"}),
         "");
  test::write_file("long.fand", test::chained_algebras(100));
  report("compiling 1,000 lines of F&", measure_fand({"compile", "long.fand", "-o", "long"}), "");
  return right;
}

}  // namespace fand::bench
