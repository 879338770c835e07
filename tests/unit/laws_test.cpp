// The laws on a few hundred random calculi. The benchmark `laws` takes ten thousand.

#include "tests/laws/laws.h"

#include <catch2/catch.hpp>
#include <fmt/core.h>

#include "checker/loader/loader.h"
#include "tests/laws/axioms.h"

namespace fand::test {
namespace {

// Each count is of things that were decided, and must reach its least.
void require_law(Law law, std::uint64_t calculi,
                 const std::map<std::string, std::uint64_t>& least) {
  LawReport report = check_law(law, 0, calculi);
  CHECK(report.violation.empty());
  INFO(report.violation);
  REQUIRE(report.counts["calculi"] == calculi);
  for (const auto& [what, count] : least) {
    CAPTURE(what);
    CHECK(report.counts[what] >= count);
  }
}

TEST_CASE("the engine agrees with the kernel on random calculi", "[sanitized]") {
  require_law(Law::Agreement, 400,
              {{"goals that hold", 6000},
               {"goals after a cycle", 3000},
               {"goals with new names", 100},
               {"cases of theorems", 3000}});
}

TEST_CASE("renaming bound names changes no answer") {
  require_law(Law::Renaming, 400, {{"renamed goals that hold", 2000}});
}

TEST_CASE("what is printed reads back as the same term", "[sanitized]") {
  require_law(Law::Printing, 150, {{"terms", 6000}, {"derivations", 2000}});
}

TEST_CASE("an edited derivation that verifies is still true in every line") {
  require_law(Law::Editing, 150, {{"edits refused", 5000}, {"edits that verify", 500}});
}

TEST_CASE("each axiom for Z3 is true of the kernel's relations, and so is each proved theorem") {
  require_law(Law::Axioms, 80, {{"instances of axioms", 10'000}, {"theorems proved", 5}});
}

TEST_CASE("unification agrees with the engine, with and without unknowns", "[sanitized]") {
  require_law(Law::Unification, 150,
              {{"derivations", 800},
               {"unknowns found", 1000},
               {"unknowns ruled out", 200},
               {"random derivations", 300}});
}

TEST_CASE("the notation of papers means what it is said to", "[sanitized]") {
  std::map<std::string, std::uint64_t> least;
  for (const char* judgment : {"value", "step", "values", "pick", "included", "unlike", "without",
                               "apply", "nested", "same", "put", "all", "drop", "either"}) {
    least[fmt::format("`{}` holds", judgment)] = 3;
    least[fmt::format("`{}` fails", judgment)] = 3;
  }
  require_law(Law::Notation, 100, least);
}

TEST_CASE("so is each axiom about F&") {
  Random random(1);
  const AxiomCheck found =
      check_axioms(load_calculus("fand", {}, {.with_theorems = true}), random, 30);
  INFO(found.falsehood);
  CHECK(found.falsehood.empty());
  CHECK(found.instances > 5000);
}

}  // namespace
}  // namespace fand::test
