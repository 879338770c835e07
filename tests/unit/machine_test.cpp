#include "oracle/languages/systemf/machine.h"

#include <catch2/catch.hpp>
#include <fmt/core.h>

#include "checker/languages/systemf/identities.h"
#include "checker/loader/loader.h"
#include "checker/programs/inquiry.h"

namespace fand::test {
namespace {

// Runs a loop of 1,000 calls whose result has this type, on a stack of 20 frames.
Outcome::Kind loop_at(const std::string& type, const std::string& value) {
  static const Calculus kCalculus = load_calculus("fand");
  const std::string program = fmt::format(
      "let rec go (n: Int): {0} = if n == 0 then (({1}) : {0}) else {{(); let m = n - 1; (go m : "
      "{0})}}; go "
      "1000",
      type, value);
  Inquiry inquiry(kCalculus, decode_source("test", program));
  const TargetSyntax syntax(kCalculus.grammar);
  const Term term =
      drop_identity_coercions(inquiry.store(), syntax, inquiry.require().outputs()[1]);
  return run_machine(inquiry.store(), syntax, term, Console{[](std::string_view) {}},
                     {.frames = 20})
      .kind;
}

TEST_CASE("a tail call stays one under coercions that are identities") {
  CHECK(loop_at("Int", "1") == Outcome::Kind::Value);
  CHECK(loop_at("Top", "1") == Outcome::Kind::Value);
  CHECK(loop_at("{a: Int, b: Bool, c: Top}", "{a = 1, b = true, c = 1}") == Outcome::Kind::Value);
  CHECK(loop_at("Top & (Int & Top)", "1") == Outcome::Kind::Value);
  CHECK(loop_at("(Int & Bool -> Int) & Char", "(\\(n: Int) -> n) ,, 'c'") == Outcome::Kind::Value);
  CHECK(loop_at("forall A. 'A -> {v: A}", "/\\A -> \\(x: 'A) -> {v = x}") == Outcome::Kind::Value);
  CHECK(loop_at("Int -> Top", "\\(n: Int) -> n") == Outcome::Kind::Value);
}

TEST_CASE("a coercion that replaces a function is kept, and so takes stack") {
  CHECK(loop_at("(Int -> Top) & Bool", "(\\(n: Int) -> n) ,, true") == Outcome::Kind::Failed);
}

}  // namespace
}  // namespace fand::test
