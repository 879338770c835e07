#include <catch2/catch.hpp>

#include "checker/base/process.h"
#include "checker/loader/loader.h"
#include "checker/programs/inquiry.h"
#include "tests/support/command.h"
#include "tests/support/files.h"
#include "tests/support/large_programs.h"

namespace fand::test {
namespace {

Result polyr(const std::string& command, const std::string& program,
             const std::string& flag = "--verify") {
  return fand({command, "-", "--calculus", "polyr", flag}, program);
}

bool holds_in_polyr(const std::string& goal) {
  static const Calculus kPolyr = load_calculus("polyr");
  return Inquiry(kPolyr, decode_source("goal", goal), Inquiry::Subject::Goal).first() != nullptr;
}

TEST_CASE("the converter has the type of section 2.1, and its slices commute") {
  const std::string text = read_file(in_project("examples/cps.mlpr"));
  const std::size_t begin = text.find("\nlet\n") + 5;
  const Result result = polyr("check", text.substr(begin, text.find("\nin\n") - begin));
  const auto type_of = [&](const std::string& name) {
    const std::size_t at = result.out.find(" : ", result.out.find("val " + name + " :")) + 3;
    return result.out.substr(at, result.out.find('\n', at) - at);
  };
  CHECK(type_of("convert") ==
        "('a as <App of ('a, ['a]), Con of 'b, Lam of ([int], 'a), Var of int>) -> "
        "('c as <Con of 'b, Lam of ([int], <App of ('c, ['c]), ...>), Var of int, ...>)");
  CHECK(type_of("convert_if_first") == type_of("convert_letcc_first"));
}

TEST_CASE("types are equivalent up to order and unfolding, and no further", "[sanitized]") {
  CHECK(holds_in_polyr("{a: int, b: bool} === {b: bool, a: int}"));
  CHECK(holds_in_polyr("t as <A: t> === u as <A: <A: u>>"));
  CHECK(holds_in_polyr("t as forall c. t -> c === forall d. (u as forall e. u -> e) -> d"));
  CHECK(!holds_in_polyr("t as <A: t> === u as <A: <B: u>>"));
  CHECK(!holds_in_polyr("{a: int, r} === {a: int, s}"));
  CHECK(!holds_in_polyr("forall c. forall d. c === forall c. forall d. d"));
  CHECK(!holds_in_polyr("t as t === int"));
}

TEST_CASE("generality respects kinds and sharing", "[sanitized]") {
  CHECK(holds_in_polyr("forall r: {a}. {a: int, r} is as general as {b: bool, a: int}"));
  CHECK(!holds_in_polyr("forall r: {a, b}. {a: int, r} is as general as {b: bool, a: int}"));
  CHECK(!holds_in_polyr("forall r: {a}. {r} is as general as forall s: {none}. {s}"));
  CHECK(!holds_in_polyr("forall t. t -> t is as general as int -> bool"));
  CHECK(!holds_in_polyr("{a: int} is as general as {a: int, b: int}"));
}

TEST_CASE("an executable takes arguments and input, and exits with its result") {
  const ScratchDirectory directory;
  write_file("sum.mlpr",
             "case String.cmdline_args of [] => 0\n"
             "| n :: _ => (print (String.inputLine ()); String.toInt n + 1)");
  REQUIRE(fand({"compile", "sum.mlpr", "-o", "sum"}).status == 0);
  const ProcessResult result = run_process({"sh", "-c", "printf 'one\\ntwo' | ./sum 41"});
  CHECK(result.exit.number == 42);
  CHECK(result.out == "one\n");
}

// No program has these forms, which only declarations make.
TEST_CASE("inference takes no package that the rules refuse") {
  for (const char* term : {"pack a/0{a as a}[string][none] nil[bool]",
                           "fn (x: bool) => pack a/0{forall b. a/0{b}[none]}[string][none] x"}) {
    CAPTURE(term);
    const Result result = fand(
        {"test", "inference-sound", "--calculus", "polyr", "--with", std::string("e = ") + term});
    CHECK(result.out.find("no case met its premises") != std::string::npos);
  }
  CHECK(fand({"test", "inference-sound", "--calculus", "polyr", "--with",
              "e = let x = pack a/1{forall a. a}[int][none] nil in x"})
            .status == 0);
}

TEST_CASE("a package may hold a sum, and be opened by any value") {
  for (const char* term :
       {"pack a/1{forall a. a}[int][none] (`a 0)",
        "unpack a/0{int}[int] pack a/0{int}[int][none] 0 as let y = () in fn (x: int) => x"}) {
    CAPTURE(term);
    const std::string given = std::string("e = ") + term;
    CHECK(fand({"test", "semantics-agree", "--calculus", "polyr", "--with", given}).status == 0);
    CHECK(fand({"test", "inference-sound", "--calculus", "polyr", "--with", given}).status == 0);
  }
}

TEST_CASE("the theorems of PolyR hold, and native code agrees with Figure 14") {
  const ScratchDirectory directory;
  const Result tested = fand({"test", "--calculus", "polyr", "--seed", "1", "--cases", "6000"});
  INFO(tested.out);
  CHECK(tested.status == 0);
  const ProcessResult fuzzed = run_process(
      {in_build("fand"), "fuzz", "--calculus", "polyr", "--seed", "1", "--cases", "200"});
  CHECK(fand({"gen", "--calculus", "polyr", "--seed", "1", "--count", "100"}).status == 0);
  INFO(fuzzed.out << fuzzed.err);
  CHECK(fuzzed.exit.number == 0);
}

TEST_CASE("MLPolyR programs may be deep, wide or long, within limits", "[large]") {
  CHECK(polyr("run",
              "let val x = " + nested_constructors(2000) + " in match x with cases `S _ => 1 end",
              "--engine=native")
            .out == "1\n");
  CHECK(polyr("run", "{" + repeated(999, "f{0} = {0}, ") + "last = 0}.f999").out == "999\n");
  CHECK(polyr("run",
              "let fun up n = if n == 0 then [] else n :: up (n - 1) in isnull (up 1000000) end")
            .out == "false\n");
  CHECK(polyr("check", std::string(1'000'000, '(')).err.starts_with("error[nesting-limit]"));
  const std::string doubling = "fun f0 x = (x, x)\n" + repeated(40, "fun f{0} x = f{1} (f{1} x)\n");
  CHECK(polyr("check", doubling).err.starts_with("error[step-limit]"));
}

TEST_CASE("every prefix of an MLPolyR program gets an answer", "[large]") {
  static const Calculus kPolyr = load_calculus("polyr");
  const std::string text = read_file(in_project("examples/cps.mlpr"));
  for (std::size_t length = text.find("\nlet") + 4; length + 2 < text.size(); ++length) {
    CHECK_THROWS_AS(Inquiry(kPolyr, decode_source("prefix", text.substr(0, length))), Error);
  }
}

}  // namespace
}  // namespace fand::test
