// `./dev bench export` has Coq compile every built-in calculus.

#include <catch2/catch.hpp>

#include "tests/support/command.h"
#include "tests/support/coq.h"
#include "tests/support/files.h"

namespace fand::test {
namespace {

Result exported(const std::string& calculus) {
  return fand({"export", "--to", "coq", "--calculus", calculus, "-o", "project"});
}

TEST_CASE("a Coq user can derive and refute judgments of an export") {
  const ScratchDirectory directory;
  REQUIRE(exported("stlc").status == 0);
  REQUIRE(coq_complaint("project").empty());
  write_file("project/Uses.v", read_file(in_project("tests/export/Uses.v")));
  CHECK_THAT(coq_complaint("project", "Uses"), Catch::Equals(""));
}

TEST_CASE("Coq accepts an export with maps, literals and ordered equations") {
  const ScratchDirectory directory;
  REQUIRE(exported("while").status == 0);
  CHECK_THAT(coq_complaint("project"), Catch::Equals(""));
}

TEST_CASE("an export names what it leaves out") {
  const ScratchDirectory directory;
  const Result result = exported("fand");
  CHECK(result.status == 0);
  CHECK_THAT(result.err, Catch::Contains("`interpreted` is left out: it is external"));
  CHECK_THAT(read_file("project/Rules.v"), Catch::Contains("`interpreted` is left out"));
}

TEST_CASE("an export replaces only the files that are as it wrote them") {
  const ScratchDirectory directory;
  REQUIRE(exported("stlc").status == 0);
  write_file("project/Mine.v", "(* Mine. *)\n");
  REQUIRE(exported("fsub").status == 0);
  CHECK_THAT(read_file("project/_CoqProject"), Catch::Contains("Mine.v"));

  const std::string syntax = read_file("project/Syntax.v");
  const std::string edited = read_file("project/Rules.v") + "(* Mine too. *)\n";
  write_file("project/Rules.v", edited);
  const Result result = exported("stlc");
  CHECK(result.status == 2);
  CHECK_THAT(result.err, Catch::Contains("Rules.v` is not as fand wrote it"));
  CHECK(read_file("project/Rules.v") == edited);
  CHECK(read_file("project/Syntax.v") == syntax);
}

}  // namespace
}  // namespace fand::test
