// What compiled code pays for fields and coercions.

#include <algorithm>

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

struct Task {
  std::string name;
  Command command;
  std::string answer;
};

// Each is also given as a ratio to the first.
bool compare(const std::vector<Task>& tasks) {
  std::vector<Command> commands(tasks.size());
  std::ranges::transform(tasks, commands.begin(), &Task::command);
  const std::vector<Measurement> runs = fastest_in_turns(commands);
  bool right = true;
  for (std::size_t index = 0; index < tasks.size(); ++index) {
    const Measurement& run = runs[index];
    const bool is_right = run.status == 0 && run.out == tasks[index].answer;
    right = right && is_right;
    fmt::print("{:<48} {:>7.2f} {:>6.2f} {:>6.1f}{}\n", tasks[index].name, run.seconds,
               run.seconds / runs[0].seconds, run.megabytes, is_right ? "" : "  WRONG ANSWER");
  }
  return right;
}

Task reading(int fields, int field) {
  return {fmt::format("10^9 reads of field {} of {}", field, fields),
          compiled(fmt::format("{}-of-{}.fand", field, fields), field_reader(fields, field)),
          "3000000000\n"};
}

Task reading_polymorphically(int fields) {
  return {fmt::format("10^9 reads of {}, through polymorphic code", fields),
          compiled(fmt::format("any-{}.fand", fields),
                   test::record_beside_other_shapes(fields, 1'000'000'000)),
          "2000000001\n"};
}

Task coercing(int millions) {
  const int turns = millions * 1'000'000;
  return {fmt::format("{} million turns through two coercions", millions),
          compiled(fmt::format("turns-{}.fand", millions), coercing_loop(turns)),
          fmt::format("{}\n", turns)};
}

}  // namespace

bool record_costs() {
  const test::ScratchDirectory directory;
  const std::vector<std::vector<Task>> groups{
      {reading(2, 1), reading(100, 1), reading(100, 100)},
      {reading_polymorphically(2), reading_polymorphically(100)},
      {coercing(20), coercing(200)}};
  fmt::print("{:<48} {:>7} {:>6} {:>6}\n", "best of 5", "seconds", "ratio", "MB");
  return std::ranges::count_if(groups, compare) == std::ssize(groups);
}

}  // namespace fand::bench
