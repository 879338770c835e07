// `./dev bench mixes` proves many more.

#include <catch2/catch.hpp>

#include "checker/loader/loader.h"
#include "oracle/coq/development.h"
#include "tests/support/command.h"
#include "tests/support/files.h"
#include "tests/support/mixes.h"

namespace fand::test {
namespace {

std::string with_replaced(std::string text, const std::string& old, const std::string& better) {
  REQUIRE(text.find(old) != std::string::npos);
  return text.replace(text.find(old), old.size(), better);
}

TEST_CASE("soundness is proved with frames, sums and quantifiers") {
  constexpr unsigned kSumsAndQuantifiers = 0x88;
  const ScratchDirectory directory;
  write_file("mix.rules", Mix{kSumsAndQuantifiers, Mix::Order::RightToLeft, true}.text());
  const Result result =
      fand({"prove", "--calculus", "mix.rules", "--coq", "project", "--seed", "1"});
  INFO(result.out);
  CHECK(result.status == 0);
  CHECK_THAT(result.out, Catch::Contains("2 proved") && Catch::Contains("Coq has checked it"));
  CHECK(std::filesystem::exists("project/Proof_preservation.vo"));
}

// No test comes first here, so only the search and Coq stand in the way.
TEST_CASE("a false theorem is stuck at the faulty rule") {
  const ScratchDirectory directory;
  const std::string sums = read_file(in_project("examples/calculi/sums.rules"));
  write_file("faulty.rules", with_replaced(sums, "--> [v/y]e2", "--> v"));
  const Calculus calculus = load_calculus("faulty.rules");
  const spec::Calculus& written = calculus;
  coq::Development development(calculus, {});
  const coq::Attempt& attempt =
      development.prove(*std::ranges::find(written.theorems, "preservation", &spec::Theorem::name));
  CHECK(!attempt.is_proved);
  REQUIRE(attempt.stuck.size() == 1);
  CHECK_THAT(attempt.stuck[0].rule, Catch::Contains("Case"));
}

TEST_CASE("a case that is finished by hand counts only if it assumes nothing") {
  const ScratchDirectory directory;
  write_file(
      "numbers.rules",
      "sort Number: n m\n  | z :: Zero\n  | s n :: Next left 10\n\n"
      "judgment n even :: even\n\n------ Zero\nz even\n\nn even\n------ Next\ns (s n) even\n\n"
      "====== all-even\nn even\n");
  const Calculus calculus = load_calculus("numbers.rules");
  const spec::Calculus& written = calculus;
  const auto attempt = [&] {
    return coq::Development(calculus, {.folder = "project"}).prove(written.theorems.back());
  };
  const coq::Attempt first = attempt();
  REQUIRE(first.stuck.size() == 1);
  const std::string file = first.stuck[0].file;
  const std::string cheat = "Axiom anything : False.\n" +
                            with_replaced(read_file(file), "Admitted.", "destruct anything. Qed.");
  write_file(file, cheat);
  const coq::Attempt second = attempt();
  CHECK(!second.is_proved);
  CHECK_THAT(second.failure, Catch::Contains("rests on something that is not proved"));
  CHECK(read_file(file) == cheat);
}

}  // namespace
}  // namespace fand::test
