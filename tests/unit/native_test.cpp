#include <stdexcept>

#include <catch2/catch.hpp>

#include "checker/base/process.h"
#include "checker/loader/loader.h"
#include "checker/programs/inquiry.h"
#include "checker/programs/surface.h"
#include "native/driver/compiler.h"
#include "native/driver/executable.h"
#include "native/driver/jit.h"
#include "tests/support/cases.h"
#include "tests/support/command.h"
#include "tests/support/files.h"
#include "tests/support/large_programs.h"

namespace fand::test {
namespace {

Result run_natively(const std::string& program, const std::string& level,
                    const std::vector<std::string>& flags = {}) {
  std::vector<std::string> arguments{"run", "-", "--engine", "native", level};
  arguments.insert(arguments.end(), flags.begin(), flags.end());
  return fand(arguments, program);
}

TEST_CASE("an executable prints what run prints, and needs only the C library") {
  const ScratchDirectory directory;
  write_file("fails.fand", R"({println "before"; 1 / (1 - 1)})");
  write_file("record.fand", R"({s = "a\n\"é", c = 'x', f = \(n: Int) -> n, n = 0 - 1} ,, true)");
  for (const std::string file : {"examples/mixins.fand", "fails.fand", "record.fand"}) {
    CAPTURE(file);
    REQUIRE(fand({"compile", file, "-o", "an exe"}).status == 0);
    const Result expected = fand({"run", file});
    const ProcessResult actual = run_process({"./an exe"});
    CHECK(actual.exit.number == expected.status);
    CHECK(actual.out == expected.out);
    CHECK(actual.err == expected.err);
  }
  std::vector<std::string> needed = lines_of(run_process({"readelf", "-d", "an exe"}).out);
  std::erase_if(needed, [](const std::string& line) { return line.find("NEEDED") == line.npos; });
  REQUIRE(needed.size() == 1);
  CHECK_THAT(needed[0], Catch::Contains("[libc.so"));
}

TEST_CASE("a missing linker is named") {
  const ScratchDirectory directory;
  const ProcessResult result =
      run_process({"env", "PATH=/nowhere", in_build("fand"), "compile", "-e", "1", "-o", "exe"});
  CHECK(result.exit.number == 2);
  CHECK(result.err.starts_with("error[toolchain]"));
}

TEST_CASE("every stage can be printed", "[sanitized]") {
  for (const std::string& stage : native::all_stages(true)) {
    CAPTURE(stage);
    const Result result = fand({"elab", in_project("examples/mixins.fand"), "--to", stage});
    CHECK(result.status == 0);
    CHECK(result.out.find("print") != std::string::npos);
  }
}

TEST_CASE("native code recurses deeply, and fails cleanly when it runs out", "[sanitized]") {
  const std::string level = GENERATE("-O0", "-O2");
  CHECK(run_natively("let rec f (n: Int): Int = if n == 0 then 0 else n - f (n - 1); f 1000000",
                     level)
            .out == "500000\n");

  const Result deep =
      run_natively(R"(let rec f (n: Int): Int = n - f (n / 2); {println "in"; f 9})", level,
                   {"--max-stack", "2000000"});
  CHECK(deep.status == 4);
  CHECK(deep.out == "in\n");
  CHECK(deep.err == "error[run-failed]: out of stack\n");

  const Result full = run_natively(
      R"(let rec grow (f: Int -> Int): Int = grow (\(x: Int) -> f (f x)); grow (\(x: Int) -> x))",
      level, {"--max-heap", "20000000"});
  CHECK(full.status == 4);
  CHECK(full.err == "error[run-failed]: out of memory\n");
}

TEST_CASE("coercions in a loop build up no wrappers, even where they reorder inside functions") {
  const std::string program = R"(
    type A = {a: Int, b: Int, c: Bool};
    type B = {c: Bool, a: Int, b: Int};
    type C = {b: Int} & ({c: Bool} & {a: Int});
    type P = {f: A -> Int -> {g: A -> A, k: Int}, n: Int};
    type Q = {n: Int, f: B -> Int -> {k: Int, g: C -> B}};
    type R = {f: C -> Int -> {g: B -> C, k: Int}, n: Int};
    let rec p (i: Int) (x: P): Int =
      if i == 0 then ((x.f {a = 1, b = 20, c = true} 3).g {a = 300, b = 4000, c = false}).b
      else if i % 7 == 0 then r (i - 1) x else q (i - 1) x
    and q (i: Int) (x: Q): Int =
      if i == 0 then p 0 x else if i % 5 == 0 then p (i - 1) x else r (i - 1) x
    and r (i: Int) (x: R): Int =
      if i == 0 then p 0 x else if i % 3 == 0 then q (i - 1) x else p (i - 1) x;
    let add (u: A) (m: Int) (v: A) = {a = u.a + v.a, b = u.b + v.b + m, c = v.c};
    p 1000000 {f (u: A) (m: Int) = {g = add u m, k = m}, n = 0})";
  const std::vector<std::string> little{"--max-stack", "1000000", "--max-heap", "1000000"};
  CHECK(run_natively(program, "-O2", little).out == "4023\n");
  CHECK(run_natively(program, "-O0", little).status == 4);
}

TEST_CASE("nor does a coercion that also drops a Top") {
  const std::string program = R"(
    type P = {m: Int -> {x: Int, y: Int} & Top, n: Int};
    type Q = {n: Int, m: Int -> {y: Int, x: Int}};
    let rec p (i: Int) (s: P): Int = if i == 0 then (s.m 1).y - (s.m 2).x else q (i - 1) s
    and q (i: Int) (s: Q): Int = if i == 0 then s.n else p (i - 1) s;
    let rec go (k: Int): Int =
      if k == 0 then 0 else p 1000000 {m (i: Int) = {x = i, y = 10 * k}, n = k} + go (k - 1);
    go 2)";
  CHECK(run_natively(program, "-O2", {"--max-heap", "1000000"}).out == "26\n");
}

TEST_CASE("a wide record is updated by one copy", "[sanitized]") {
  const std::string program = fmt::format(
      "type R = {{{0}}};\n"
      "let rec turn (n: Int) (r: R) (old: R): R = if n == 0 then r else\n"
      "  turn (n - 1) (r with {{f2 = old.f40, f40 = \"\\{{n}}\"}}) r;\n"
      "let start = {{{1}}}; turn 100000 start start",
      repeated(40, "f{0}: String, "), repeated(40, R"(f{0} = "{0}", )"));
  CHECK_THAT(fand({"elab", "-", "--to", "reshaped"}, program).out, Catch::Contains("update("));
  const Result expected = fand({"run", "-"}, program);
  CHECK(expected.out.starts_with(R"({f1 = "1", f2 = "3", f3 = "3",)"));
  CHECK(run_natively(program, "-O2").out == expected.out);
}

TEST_CASE("so is one of MLPolyR, unless a closure would then keep the old field alive") {
  const std::string fields = repeated(40, ", f{0}");
  const std::string program = fmt::format(
      "fun list (n, l) = if n == 0 then l else list (n - 1, n :: l)\n"
      "fun make n = {{big = list (20000, []){1}}}\n"
      "fun setter {{big{0}}} = if isnull big then fn x => make 0 else fn x => {{big = x{0}}}\n"
      "fun many (n, l) = if n == 0 then l else many (n - 1, setter (make n) :: l)\n"
      "fun turn (n, r) = if n == 0 then r else turn (n - 1, r where {{f2 = r.f2 + r.f40}})\n"
      "fun sum r = (if isnull r.big then 0 else 1){2}\n"
      "fun all ([], n) = n | all (f :: t, n) = all (t, n + sum (turn (3, f [1])))\n"
      "val _ = print (String.fromInt (all (many (200, []), 0)))",
      fields, repeated(40, ", f{0} = n"), repeated(40, " + r.f{0}"));
  CHECK_THAT(fand({"elab", "-", "--calculus", "polyr", "--to", "reshaped"}, program).out,
             Catch::Contains("update("));
  CHECK(run_natively(program, "-O2", {"--calculus", "polyr", "--max-heap", "20000000"})
            .out.starts_with("864500"));
}

TEST_CASE("a program that is divided into units does what it does whole") {
  const ScratchDirectory directory;
  write_file("algebras.fand", chained_algebras(3));
  const bool optimises = GENERATE(false, true);
  const std::string file = GENERATE("algebras.fand", "examples/cps.mlpr");
  const Calculus calculus = load_calculus(calculus_for_file(file));
  Inquiry inquiry(calculus, read_source(std::filesystem::path(file), {}));
  const native::Options options{.optimises = optimises, .unit_size = 5};
  native::Compilation compilation(inquiry.solver(), inquiry.require(), options);
  native::Llvm llvm;
  const native::ObjectFiles objects = compilation.object_files(llvm);
  CAPTURE(file, optimises);
  REQUIRE(objects.size() > 1);

  std::string output;
  const native::Ending ending =
      native::run_object(llvm, objects, compilation.result(), options, Console::recording(output));
  const std::string expected = fand({"run", file}).out;
  CHECK(output + ending.text + "\n" == expected);
  native::write_executable(objects, "divided");
  REQUIRE(fand({"compile", file, "-o", "whole"}).status == 0);
  CHECK(run_process({"./divided"}).out == run_process({"./whole"}).out);
}

TEST_CASE("a record is flat though a polymorphic function takes it and values of other shapes") {
  const std::string program = record_beside_other_shapes(100, 10);
  CHECK(run_natively(program, "-O2").out == "21\n");
  const std::vector<std::string> lines =
      lines_of(fand({"elab", "-", "--to", "reshaped"}, program).out);
  const auto reads = std::ranges::count_if(
      lines, [](const std::string& line) { return line.find("field(") != std::string::npos; });
  CHECK(reads > 0);
  CHECK(reads < 10);
}

TEST_CASE("a console that cannot be read ends a native run") {
  const Calculus polyr = load_calculus("polyr");
  Inquiry inquiry(polyr,
                  decode_source("test", R"(print (String.concat [String.inputLine (), "!"]))"));
  native::Compilation compilation(inquiry.solver(), inquiry.require(), {});
  native::Llvm llvm;
  const native::ObjectFiles object = compilation.object_files(llvm);
  std::string output;
  Console console = Console::recording(output);
  console.read_line = []() -> std::string { throw std::runtime_error("unreadable"); };
  CHECK_THROWS_WITH(native::run_object(llvm, object, compilation.result(), {}, console),
                    "unreadable");
  CHECK(output.empty());
}

TEST_CASE("a tail call through an unknown function takes no stack") {
  const std::string level = GENERATE("-O0", "-O2");
  const std::string program =
      "let rec pick (n: Int): Int -> Int =\n"
      "  if n == 0 then \\(k: Int) -> k else \\(k: Int) -> pick (n - 1) (k + 1);\n"
      "pick 3000000 0";
  CHECK(run_natively(program, level, {"--max-stack", "1000000", "--max-heap", "1000000"}).out ==
        "3000000\n");
}

TEST_CASE("wide, long and doubling programs compile", "[large]") {
  const std::string level = GENERATE("-O0", "-O2");
  CHECK(run_natively("let r = " + wide_record(200) + "; r.f1 + r.f200", level).out == "201\n");
  for (const std::string& program : {recursive_group(100), recursive_functions(300)}) {
    const Result expected = fand({"run", "-"}, program);
    REQUIRE(expected.status == 0);
    CHECK(run_natively(program, level).out == expected.out);
  }
  CHECK(run_natively(let_chain(5000), level).out == "5000\n");
  CHECK(run_natively(doubling_aliases(60) + "let f (x: T60) = (x : T60 & Top); 1", level).out ==
        "1\n");
}

}  // namespace
}  // namespace fand::test
