#include <catch2/catch.hpp>

#include "checker/base/process.h"
#include "native/languages/systemf/typed/translations.h"
#include "tests/support/command.h"
#include "tests/support/files.h"

namespace fand::test {
namespace {

TEST_CASE("every F& example reads back after each typed stage, with the same answer") {
  for (const std::filesystem::path& path : project_files("examples", ".fand")) {
    // Records and merges are printed as the tuples that they have become.
    const Result expected = fand({"run", "-", "--calculus", "systemf"}, fand({"elab", path}).out);
    REQUIRE(expected.status == 0);
    for (const std::string& stage : native::typed_stages()) {
      CAPTURE(path, stage);
      const Result translated = fand({"elab", path, "--to", stage, "--verify"});
      CHECK(translated.err.empty());
      CHECK(
          fand({"run", "-", "--calculus", stage == "erased" ? "untyped" : "exists"}, translated.out)
              .out == expected.out);
    }
  }
}

TEST_CASE("every example has its answer through each closure conversion", "[sanitized]") {
  std::vector<std::filesystem::path> paths = project_files("examples", ".fand");
  paths.insert(paths.end(), {in_project("examples/stack.sf"), in_project("examples/objects.sf")});
  for (const std::filesystem::path& path : paths) {
    const Result expected = fand({"run", path});
    REQUIRE(expected.status == 0);
    for (const std::string& stage : native::closure_conversions()) {
      CAPTURE(path, stage);
      CHECK(fand({"run", path, "--closures", stage}).out == expected.out);
      CHECK(fand({"run", path, "--closures", stage, "--engine", "native"}).out == expected.out);
    }
  }
}

TEST_CASE("the theorems of `exists` hold, and call by name breaks preservation") {
  const ScratchDirectory directory;
  const Result tested = fand({"test", "--calculus", "exists", "--seed", "1", "--cases", "2000"});
  INFO(tested.out);
  CHECK(tested.status == 0);
  CHECK(fand({"test", "preservation", "--calculus", "examples/calculi/by-name.rules", "--seed", "1",
              "--cases", "100000"})
            .status == 1);
  CHECK(run_process({in_build("fand"), "fuzz", "--calculus", "exists", "--seed", "1", "--size",
                     "30", "--cases", "100"})
            .exit.number == 0);
}

}  // namespace
}  // namespace fand::test
