// Input that is damaged, huge or hostile: too large or too odd for a transcript.

#include <fstream>
#include <sstream>

#include <catch2/catch.hpp>

#include "cli/cli.h"
#include "tests/support/command.h"
#include "tests/support/files.h"
#include "tests/support/large_programs.h"

namespace fand::test {
namespace {

using namespace std::string_literals;
using Catch::Contains;

void expect(const Result& result, int status, const std::string& message) {
  CHECK(result.status == status);
  CHECK_THAT(result.err.substr(0, 2000), Contains(message));
}

Result check(const std::string& program) {
  return fand({"check", "-"}, program);
}

TEST_CASE("files that are not text are named as such", "[sanitized]") {
  expect(check("\x7F"
               "ELF\x02\x01\x01\0\0\0"s),
         1, "error[not-text]");
  expect(check("let s = \"caf\xE9\"; s"), 1, "error[bad-encoding]: byte 0xE9");
  expect(check("let s = \"caf\xE9\"; s"), 1, "<stdin>:1:13");
  expect(check("\xFF\xFE"
               "1\0\0\xD8"s),
         1, "error[bad-encoding]");
  const ScratchDirectory directory;
  write_file("binary.rules", "extends fand\0\0\0\1"s);
  expect(fand({"rules", "--calculus", "binary.rules"}), 2, "error[not-text]");
}

TEST_CASE("a file means the same however it was saved", "[sanitized]") {
  const std::string plain = "let x = 1;\nx ,,\n 2";
  const std::string expected = check(plain).err;
  REQUIRE_THAT(expected, Contains("<stdin>:2:1"));
  CHECK(check("\xEF\xBB\xBF" + plain).err == expected);
  CHECK(check("let x = 1;\r\nx ,,\r\n 2").err == expected);
  CHECK(check("let x = 1;\rx ,,\r 2").err == expected);
  std::string little = "\xFF\xFE";
  std::string big;
  for (const char character : plain) {
    little += {character, '\0'};
    big += {'\0', character};
  }
  CHECK(check(little).err == expected);
  CHECK(check(big).err == expected);
  CHECK(check("1\u00A0+\t2").out == "Int\n");
}

TEST_CASE("every prefix of a program or a rule file gets an answer", "[large]") {
  const std::string program = read_file(in_project("examples/mixins.fand"));
  for (std::size_t length = 0; length < program.size(); length += 7) {
    const Result result = check(program.substr(0, length));
    CHECK((result.status == 0 ? result.out : result.err).ends_with('\n'));
    CHECK(result.status <= 1);
  }
  const ScratchDirectory directory;
  const std::string rules = read_file(in_project("examples/calculi/sums.rules"));
  for (std::size_t length = 0; length < rules.size(); length += 3) {
    write_file("cut.rules", rules.substr(0, length));
    const Result result = fand({"check", "--calculus", "cut.rules", "-e", "()"});
    CHECK((result.status == 0 ? result.out : result.err).ends_with('\n'));
    CHECK(result.status <= 2);
  }
}

TEST_CASE("a calculus with no operators can use the F& parser", "[sanitized]") {
  const ScratchDirectory directory;
  write_file("bare.rules", R"(sort Variable: x is name
sort TypeVariable: a is name
sort Type: A
  | Unit :: Unit
sort Term: e
  | () :: Unit
  | e1 e2 :: App left 80
program surface=fand check=typing
judgment |- e : A :: typing out A
--- TyUnit
|- () : Unit
)");
  expect(fand({"check", "--calculus", "bare.rules", "-e", "() ()"}), 1, "no rule applies");
}

TEST_CASE("nesting is limited, and length is not", "[large]") {
  for (const char* const opening :
       {"(", "{", "{a = ", "\\(x: Int) -> ", "-", "if ", "let x = ", "\"\\{"}) {
    CAPTURE(opening);
    std::string program;
    for (int i = 0; i < 1'000'000; ++i) {
      program += opening + " "s;
    }
    expect(check(program), 3, "error[nesting-limit]");
  }
  expect(fand({"check", "-", "--calculus", "systemf"}, std::string(1'000'000, '(')), 3,
         "error[nesting-limit]");
  CHECK(check(std::string(10'000, '(') + "1" + std::string(10'000, ')')).out == "Int\n");
  CHECK(fand({"run", "-"}, let_chain(30'000)).out == "30000\n");
  // Comparing each pair of these functions would take 12 million steps.
  CHECK(fand({"check", "-", "--max-steps", "2000000"}, recursive_group(5000)).out == "Int\n");
  CHECK(fand({"run", "-", "--verify"}, "0" + repeated(30'000, " + 1")).out == "30000\n");
  CHECK(fand({"run", "-"}, repeated(30'000, "if false then 0 else ") + "1").out == "1\n");
  CHECK(fand({"run", "-", "--verify"}, "{" + repeated(30'000, "{0}; ") + "}").out == "30000\n");
}

TEST_CASE("a wide record is accepted, and its merge with itself rejected briefly", "[large]") {
  CHECK(fand({"run", "-"}, wide_record(1000) + ".f500").out == "500\n");
  const Result result = check("let r = " + wide_record(1000) + ";\nr ,, r");
  expect(result, 1, "`{f1: Int}` overlaps `{f1: Int}`");
  CHECK(result.err.size() < 1000);
}

TEST_CASE("a user's file does not pass as built in by lying in a folder named spec") {
  const ScratchDirectory directory;
  std::filesystem::create_directory("spec");
  write_file("spec/mine.rules",
             "extends fand\nremove DisjointVarSym\n\n=== disjoint-sound\nA <: Top\n");
  CHECK(fand({"rules", "--changes", "--calculus", "spec/mine.rules"}).out ==
        "remove DisjointVarSym\n");
  CHECK(fand({"disjoint", "A", "Int", "--context", "A * Int", "--calculus", "spec/mine.rules"})
            .status == 3);
}

TEST_CASE("the limit on nesting can be raised for a rule file") {
  const ScratchDirectory directory;
  write_file("deep.rules", "extends fand\n--- Deep\n" + std::string(10'001, '(') + "Int" +
                               std::string(10'001, ')') + " <: Bool ~> ()\n");
  CHECK_THAT(fand({"check", "--calculus", "deep.rules", "-e", "1"}).err,
             Catch::Contains("--max-nesting"));
  CHECK(fand({"check", "--calculus", "deep.rules", "-e", "1", "--max-nesting", "20000"}).status ==
        0);
}

TEST_CASE("types that are huge as text stay small", "[sanitized]") {
  const std::string aliases = doubling_aliases(60);
  CHECK(check(aliases + "\\(x: T60) -> (x : T60)").out == "T60 -> T60\n");
  CHECK(fand({"run", "-"}, aliases + "let f (x: T60): T60 = x; 1").out == "1\n");
  expect(check(aliases + "\\(x: T60) -> x ,, x"), 1, "`T60` overlaps `T60`");
  expect(fand({"elab", "-"}, aliases + "\\(x: T60) -> x"), 3, "error[output-limit]");
  const auto is_short = [](const Result& result) {
    return result.status == 0 && result.out.size() < 100'000;
  };
  CHECK(is_short(fand({"derive", "-"}, aliases + "\\(x: T60) -> x")));
  const std::string pairs = "let x0 = 1;" + repeated(60, "let x{0} = (x{1}, x{1});") + "x60";
  CHECK(is_short(check(pairs)));
  expect(fand({"run", "-", "--max-output", "100000"}, pairs), 3, "error[output-limit]");
  const std::string towers =
      "type T0[A] = A -> A;" + repeated(60, "type T{0}[A] = T{1}[T{1}[A]];") + "1";
  expect(fand({"check", "-", "--max-steps", "100000"}, towers), 3, "error[step-limit]");
}

TEST_CASE("a rule whose premise grows is stopped", "[large]") {
  const ScratchDirectory directory;
  write_file("grows.rules",
             "extends fand\nA & A <: B ~> c\n--- SubInt\nA <: B ~> c\nremove SubAnd1 SubAnd2");
  expect(fand({"derive", "--calculus", "grows.rules", "--goal", "Int <: Int"}), 3,
         "error[too-deep]");
}

TEST_CASE("recursion may be deep, and fails cleanly if it is endless", "[large]") {
  CHECK(fand({"run", "-e",
              "let rec f (n: Int): Int = if n == 0 then 0 else 1 + f (n - 1); f 1000000"})
            .out == "1000000\n");
  expect(fand({"run", "-e", "let rec f (n: Int): Int = 1 + f n; f 0"}), 4, "out of stack");
}

TEST_CASE("failures of the machine are reported") {
  BrokenBuffer buffer;
  std::iostream broken(&buffer);
  std::stringstream text;
  std::ostringstream errors;
  cli::Streams full{text, broken, errors};
  CHECK(cli::execute({"run", "-e", "1"}, full) == 2);
  CHECK_THAT(errors.str(), Contains("error[unwritable]"));

  broken.clear();
  broken.exceptions(std::ios::badbit);
  cli::Streams exhausted{broken, text, errors};
  CHECK(cli::execute({"check", "-"}, exhausted) == 3);
  CHECK_THAT(errors.str(), Contains("error[out-of-memory]"));
}

}  // namespace
}  // namespace fand::test
