// Compiled programs beside ocamlopt's, on the pairs in programs/.

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "tests/bench/measure.h"
#include "tests/support/files.h"
#include "tests/support/large_programs.h"

namespace fand::bench {
namespace {

using Ratios = std::vector<std::pair<std::string, double>>;

// A bar for each ratio, and a line at 1.
std::string bar_chart(const Ratios& ratios) {
  constexpr int kRow = 22;
  constexpr int kLeft = 110;
  constexpr int kUnit = 240;
  const auto bottom = static_cast<int>(30 + kRow * ratios.size());
  std::string svg = fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg" width="640" height="{0}" font-family="sans-serif" font-size="13">
<rect width="100%" height="100%" fill="#fff"/>
<text x="{1}" y="18">Run time as a share of ocamlopt's; shorter is faster</text>
<line x1="{2}" x2="{2}" y1="26" y2="{3}" stroke="#888"/><text x="{2}" y="{4}" text-anchor="middle">ocamlopt</text>
)",
      bottom + 24, kLeft, kLeft + kUnit, bottom, bottom + 16);
  int top = 30;
  for (const auto& [name, ratio] : ratios) {
    svg += fmt::format(
        R"(<text x="{0}" y="{1}" text-anchor="end">{2}</text><rect x="{3}" y="{4}" width="{5:.0f}" height="16" fill="#47a"/><text x="{6}" y="{1}" fill="#fff">{7:.2f}</text>
)",
        kLeft - 8, top + 13, name, kLeft, top, kUnit * ratio, kLeft + 4, ratio);
    top += kRow;
  }
  return svg + "</svg>\n";
}

Measurement compile_and_run(const std::string& file, const std::string& text) {
  test::write_file(file, text);
  std::filesystem::remove("ours");
  measure_fand({"compile", file, "-o", "ours"});
  return measure_median({"./ours"}, 3);
}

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
      "and back (i: Int) (q: Q): Int = if q.g i then there (i - 1) (q with {{n = q.f q.n}}) else q.n;\n"
      "there {} {{f (n: Int) = n + 1, n = 0, g (n: Int) = n > 0 ,, n}}",
      turns);
}

}  // namespace

bool against_ocaml() {
  const test::ScratchDirectory directory;
  bool right = true;
  Ratios ratios;
  double logarithms = 0;
  fmt::print("{:<14} {:>9} {:>7} {:>6} {:>9} {:>8} {:>6}\n", "median of 3", "OCaml s", "fand s",
             "ratio", "OCaml MB", "fand MB", "ratio");
  for (const std::filesystem::path& peer : test::project_files("tests/bench/programs", ".ml")) {
    test::write_file("peer.ml", test::read_file(peer));
    right = measure({"ocamlopt", "-inline", "200", "peer.ml", "-o", "peer"}).status == 0 && right;
    const Measurement theirs = measure_median({"./peer"}, 3);
    std::filesystem::path source = peer;
    if (!exists(source.replace_extension(".fand"))) {
      source.replace_extension(".mlpr");
    }
    const Measurement ours = compile_and_run(source.filename(), test::read_file(source));
    const bool agree = ours.status == 0 && theirs.status == 0 && ours.out == theirs.out;
    right = right && agree;
    const double ratio = ratios.emplace_back(peer.stem(), ours.seconds / theirs.seconds).second;
    logarithms += std::log(ratio);
    fmt::print("{:<14} {:>9.2f} {:>7.2f} {:>6.2f} {:>9.1f} {:>8.1f} {:>6.2f}{}\n",
               peer.stem().string(), theirs.seconds, ours.seconds, ratio, theirs.megabytes,
               ours.megabytes, ours.megabytes / theirs.megabytes, agree ? "" : "  WRONG ANSWER");
  }
  fmt::print("geometric mean of the time ratios: {:.2f}\n",
             std::exp(logarithms / std::ssize(ratios)));
  test::write_file(test::in_build("ocaml.svg"), bar_chart(ratios));
  return right;
}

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
