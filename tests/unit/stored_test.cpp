// Files that a released fand wrote must still open. Those in tests/stored are never regenerated.

#include <catch2/catch.hpp>

#include "checker/output/json.h"
#include "tests/support/command.h"
#include "tests/support/files.h"

namespace fand::test {
namespace {

TEST_CASE("stored derivations are verified") {
  const auto paths = project_files("tests/stored/derivations", ".json");
  REQUIRE(!paths.empty());
  for (const std::filesystem::path& path : paths) {
    const Result result = fand({"verify", path});
    CAPTURE(path, result.err);
    CHECK(result.status == 0);
  }
}

TEST_CASE("stored rule files load, and stored programs print what they did") {
  const auto calculi = project_files("tests/stored/programs", ".rules");
  const auto outputs = project_files("tests/stored/programs", ".out");
  REQUIRE((!calculi.empty() && !outputs.empty()));
  for (const std::filesystem::path& path : calculi) {
    CHECK(fand({"rules", "--calculus", path}).err.empty());
  }
  for (const std::filesystem::path& path : outputs) {
    CHECK(fand({"run", path.parent_path() / path.stem()}).out == read_file(path));
  }
}

TEST_CASE("stored reports are merged with nothing lost") {
  const auto paths = project_files("tests/stored/reports", ".json");
  REQUIRE(!paths.empty());
  for (const std::filesystem::path& path : paths) {
    CAPTURE(path);
    const Json stored = Json::parse(read_file(path));
    const Json merged = Json::parse(fand({"merge", path, "--format", "json"}).out);
    for (const auto& [key, value] : stored.items()) {
      CHECK(merged.value(key, Json()) == value);
    }
  }
}

}  // namespace
}  // namespace fand::test
