#include <sstream>

#include <catch2/catch.hpp>

#include "checker/base/text.h"
#include "checker/output/json.h"
#include "tests/support/cases.h"
#include "tests/support/command.h"
#include "tests/support/files.h"

namespace fand::test {
namespace {

Json test_json(std::vector<std::string> arguments) {
  arguments.insert(arguments.begin(), {"test", "--seed", "1", "--format", "json"});
  const Result result = fand(arguments);
  INFO(result.err);
  REQUIRE(result.err.empty());
  return Json::parse(result.out);
}

std::vector<std::string> cells_of(const std::string& row) {
  std::vector<std::string> cells;
  std::istringstream stream(row.substr(1));
  for (std::string cell; std::getline(stream, cell, '|');) {
    std::erase(cell, '`');
    cells.emplace_back(trim(cell));
  }
  return cells;
}

TEST_CASE("each verdict in the documentation's table is reproduced", "[large]") {
  std::vector<std::string> calculi;
  int verdicts = 0;
  for (const std::string& row : lines_of(read_file(in_project("docs/theorems.md")))) {
    const std::vector<std::string> cells =
        row.starts_with("| ") ? cells_of(row) : std::vector<std::string>();
    calculi = row.starts_with("| Theorem |") ? cells : calculi;
    for (std::size_t column = 2; cells.size() == calculi.size() && column < cells.size();
         ++column) {
      if (cells[column] != "holds" && cells[column] != "refuted") {
        continue;
      }
      CAPTURE(cells[0], calculi[column]);
      const bool holds = cells[column] == "holds";
      const Json json = test_json(
          {cells[0], "--calculus", calculi[column], "--cases", holds ? "6000" : "1000000"});
      CHECK(json["theorems"][0]["verdict"] == (holds ? "passed" : "refuted"));
      ++verdicts;
    }
  }
  CHECK(verdicts > 70);
}

TEST_CASE("each faulty variant breaks its theorem, and the case replays", "[large]") {
  const ScratchDirectory directory;
  for (const Case& variant : read_cases(".variants")) {
    CAPTURE(variant.name);
    write_file("my variant.rules", variant_text(variant));
    const Json found = test_json(
        {variant.answer, "--calculus", "my variant.rules", "--cases", "400000"})["theorems"][0];
    CHECK(found["verdict"] == "refuted");
    if (found.contains("replay")) {
      const Result again = shell(found["replay"].get<std::string>() + " --format json");
      CHECK(again.status == 1);
      CHECK(Json::parse(again.out)["theorems"][0]["counterexample"] == found["counterexample"]);
    }
  }
}

TEST_CASE("the example calculi keep the theorems that they claim") {
  const ScratchDirectory directory;
  for (const std::filesystem::path& path : project_files("examples/calculi", ".rules")) {
    CAPTURE(path);
    const bool is_meant_to_fail = path.stem() == "by-name";
    CHECK(test_json({"--calculus", path, "--cases", "1500"})["status"] ==
          (is_meant_to_fail ? "rejected" : "ok"));
  }
}

TEST_CASE("the counterexample does not depend on the number of threads") {
  const auto with_jobs = [](const std::string& jobs) {
    return test_json(
        {"coherence", "--calculus", "liberal", "--cases", "100000", "--jobs", jobs})["theorems"][0];
  };
  const Json alone = with_jobs("1");
  REQUIRE(alone["verdict"] == "refuted");
  CHECK(with_jobs("4")["counterexample"] == alone["counterexample"]);
}

TEST_CASE("a suite's answers are those of check and run") {
  const ScratchDirectory directory;
  for (const char* const calculus : {"fand", "draft-disjoint", "examples/calculi/sums.rules"}) {
    REQUIRE(
        fand({"gen", "--calculus", calculus, "--count", "10", "--seed", "1", "--out", "a suite"})
            .status == 0);
    int rejected = 0;
    for (int number = 1; number <= 10; ++number) {
      const std::string stem =
          (number < 10 ? "a suite/000" : "a suite/00") + std::to_string(number);
      const Json expected = Json::parse(read_file(stem + ".json"));
      const Result result = fand({"run", stem + ".fand", "--engine", "rules"});
      rejected += expected["verdict"] == "reject" ? 1 : 0;
      CHECK(result.status == (expected["verdict"] == "reject" ? 1 : 0));
      CHECK(result.out == expected.value("stdout", ""));
    }
    CHECK(rejected == 2);
  }
}

}  // namespace
}  // namespace fand::test
