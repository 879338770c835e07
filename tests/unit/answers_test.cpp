// The commands in tests/answers and tests/edges, and what Z3 makes of the false theorems.

#include <catch2/catch.hpp>

#include "checker/base/process.h"
#include "checker/base/text.h"
#include "checker/loader/loader.h"
#include "checker/loader/theorems.h"
#include "oracle/proofs/prover.h"
#include "tests/support/files.h"

namespace fand::test {
namespace {

struct Expectation {
  std::string command;
  int status = 0;
  std::string output;
  std::vector<std::pair<std::string, bool>> words;  // With whether they must be printed.
};

std::vector<Expectation> read_expectations(const std::filesystem::path& file) {
  std::vector<Expectation> all;
  for (const std::string& line : lines_of(read_file(file))) {
    const auto after = [&](std::string_view mark) {
      return line.substr(mark.size(), line.size() - mark.size() - 1);
    };
    if (line.starts_with("$ ")) {
      all.push_back({line.substr(2)});
    } else if (line.starts_with("[exit ")) {
      all.back().status = std::stoi(after("[exit "));
    } else if (line.starts_with("[says ")) {
      all.back().words.emplace_back(after("[says "), true);
    } else if (line.starts_with("[not ")) {
      all.back().words.emplace_back(after("[not "), false);
    } else if (!line.empty() && !line.starts_with('#')) {
      all.back().output += line + "\n";
    }
  }
  return all;
}

// Each command runs in the file's folder, and has a new one of its own in $SCRATCH.
void run_expectations(const std::filesystem::path& file) {
  const std::vector<Expectation> all = read_expectations(file);
  REQUIRE(all.size() > 20);
  for (const Expectation& expected : all) {
    const TemporaryFolder scratch;
    const ProcessResult result =
        run_process({"bash", "-o", "pipefail", "-c",
                     R"(cd "$0" && PATH=$1:$PATH && SCRATCH=$2; )" + expected.command,
                     file.parent_path(), in_build("fand").parent_path(), scratch.path()});
    CAPTURE(expected.command, result.out, result.err);
    CHECK(result.exit.kind == Exit::Kind::Exited);
    CHECK(result.exit.number == expected.status);
    CHECK(result.out == (expected.output.empty() ? result.out : expected.output));
    for (const auto& [words, is_printed] : expected.words) {
      CHECK(((result.out + result.err).find(words) != std::string::npos) == is_printed);
    }
  }
}

TEST_CASE("users' calculi get the right answers") {
  run_expectations(in_project("tests/answers/answers.console"));
}

TEST_CASE("rules are taken as papers write them") {
  run_expectations(in_project("tests/notation/notation.console"));
}

TEST_CASE("a user's calculus is tested, generated and fuzzed as asked") {
  run_expectations(in_project("tests/controls/controls.console"));
}

TEST_CASE("limits, faulty files and unruly children are handled") {
  run_expectations(in_project("tests/edges/edges.console"));
}

TEST_CASE("induction alone proves none of the false theorems about binders") {
  for (const auto& [file, theorem] : {std::pair("partial-call-under-binders", "t"),
                                      {"scopes-compared", "t"},
                                      {"name-escapes", "t"},
                                      {"false-lemma", "refl"},
                                      {"binders", "alpha"}}) {
    CAPTURE(file);
    const Calculus calculus =
        load_calculus(file, in_project("tests/answers"), {.with_theorems = true});
    Prover prover(calculus, {});
    const Proof& proof = prover.by_induction(*choose_theorems(calculus, {theorem})[0]);
    CHECK(proof.proved == (std::string_view(theorem) == "alpha"));
    CHECK(!proof.gave_up);
  }
}

}  // namespace
}  // namespace fand::test
