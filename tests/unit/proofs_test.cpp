#include <cstdlib>

#include <catch2/catch.hpp>
#include <fmt/core.h>

#include "checker/output/json.h"
#include "tests/laws/axioms.h"
#include "tests/support/cases.h"
#include "tests/support/command.h"
#include "tests/support/files.h"
#include "tests/support/proof_audit.h"

namespace fand::test {
namespace {

Json prove(const std::string& rules, std::vector<std::string> arguments = {}) {
  write_file("own.rules", rules);
  arguments.insert(arguments.begin(), {"prove", "--calculus", "own.rules", "--seed", "1", "--cases",
                                       "2000", "--format", "json"});
  const Result result = fand(arguments);
  INFO(result.err);
  REQUIRE(result.err.empty());
  return Json::parse(result.out);
}

// Without the search that would refute a false theorem first. Z3 must see the step through.
Proof induction(const std::string& rules, const std::string& theorem) {
  write_file("own.rules", "extends fand\n" + rules);
  const Calculus calculus = load_calculus("own.rules", {}, {.with_theorems = true});
  Proof proof = Prover(calculus, {}).by_induction(*choose_theorems(calculus, {theorem})[0]);
  INFO(proof.failure);
  REQUIRE(!proof.gave_up);
  return proof;
}

TEST_CASE("the five theorems are proved, and Z3 gives the saved queries the same answers",
          "[large]") {
  const ScratchDirectory directory;
  const Json json = prove("extends fand\n", {"--smt2", "queries"});
  CHECK(json["status"] == "ok");
  CHECK(json["theorems"].size() == 5);
  int steps = 0;
  for (const auto& query : std::filesystem::directory_iterator("queries")) {
    CAPTURE(query.path());
    const bool was_unsat = lines_of(read_file(query)).at(0).ends_with("`unsat`.");
    std::filesystem::copy_file(query, "query", std::filesystem::copy_options::overwrite_existing);
    // NOLINTNEXTLINE(cert-env33-c,concurrency-mt-unsafe)
    CHECK(std::system("z3 -smt2 query > answer") == 0);
    CHECK((read_file("answer") == "unsat\n") == was_unsat);
    steps += was_unsat ? 1 : 0;
  }
  CHECK(steps > 20);
}

TEST_CASE("a variant that adds a harmless rule is still proved", "[large]") {
  const ScratchDirectory directory;
  const std::vector<Case> variants = read_cases(".harmless");
  REQUIRE(!variants.empty());
  for (const Case& variant : variants) {
    CAPTURE(variant.name);
    const Json json = prove(variant_text(variant));
    for (const Json& theorem : json["theorems"]) {
      CAPTURE(theorem.dump());
      CHECK(theorem["verdict"] == variant.answer);
    }
  }
}

TEST_CASE("induction alone proves no theorem that a faulty variant breaks", "[large]") {
  const ScratchDirectory directory;
  int provable = 0;
  for (const Case& variant : read_cases(".variants")) {
    write_file("variant.rules", variant_text(variant));
    const Calculus calculus = load_calculus("variant.rules", {}, {.with_theorems = true});
    const Theorem* broken = choose_theorems(calculus, {variant.answer})[0];
    if (!broken->is_provable || provable++ % 2 != 0) {
      continue;
    }
    CAPTURE(variant.name);
    // Where `disjoint-sound` is false, Z3 works until its limit, and that shows nothing. What it
    // would be told is checked instead. The benchmark `proofs` puts every variant to it.
    if (broken->name == "disjoint-sound") {
      Random random(1);
      const AxiomCheck axioms = check_axioms(calculus, random, 10);
      CHECK(axioms.instances > 100);
      CHECK(axioms.falsehood.empty());
    } else {
      const Audit audit = audit_proofs(calculus, {broken}, 400000);
      CHECK(audit.refuted == 1);
      CHECK(audit.seen_through == 1);
    }
  }
  CHECK(provable > 15);
}

TEST_CASE("a proof rests on nothing false") {
  const ScratchDirectory directory;
  const std::string flipped = "A <: B\n=== flipped\nB <: A\n";
  const std::string consequence = "\nA <: B\nB <: C\n=== consequence\nC <: B\n";

  SECTION("a lemma is used only if it is proved") {
    const Proof proof =
        induction(flipped + consequence + "\nlemma flipped\nprove consequence using flipped\n",
                  "consequence");
    CHECK(!proof.proved);
    CHECK_THAT(proof.failure, Catch::Contains("its lemma flipped is not proved"));
  }
  SECTION("two statements do not prove each other") {
    const std::string hints = "\nlemma flipped using again\nprove again using flipped\n";
    CHECK(!induction(flipped + "\nA <: B\n=== again\nB <: A\n" + hints, "again").proved);
  }
  SECTION("the measure must decrease") {
    const std::string reflexive = "=== copy\nA <: A\nB <: Top\n\nprove copy on ";
    CHECK(induction(reflexive + "A using sub-projects\n", "copy").proved);
    CHECK(!induction(reflexive + "B using sub-projects\n", "copy").proved);
  }
  SECTION("contradictory assumptions prove nothing") {
    const Proof proof = induction("A <: B\nnot A <: B\n=== absurd\nB <: A\n", "absurd");
    CHECK(!proof.proved);
    CHECK_THAT(proof.failure, Catch::Contains("contradict each other"));
  }
}

TEST_CASE("a fault that no small case shows is not proved") {
  const ScratchDirectory directory;
  const std::string deep = "Int -> Int -> Int -> {l: forall (a * Char). Bool -> Unit -> a}";
  const std::string twice = fmt::format("({0}) & ({0})", deep);
  const std::string rules = fmt::format("--- DisjointDeep\nG |- {} * {}\n", deep, twice);
  CHECK(!induction(rules, "disjoint-symmetric").proved);
  const std::string flipped = fmt::format("|- {} * {}", twice, deep);
  CHECK(fand({"derive", "--calculus", "own.rules", "--goal", flipped}).status == 1);
}

TEST_CASE("the cross-check counts each kind of disagreement") {
  const ScratchDirectory directory;
  const auto kinds = [](const std::string& calculus) {
    return Json::parse(fand({"test", "--cross-check", "--calculus", calculus, "--seed", "1",
                             "--cases", "400", "--format", "json"})
                           .out)["kinds"];
  };
  const Json right = kinds("fand");
  CHECK(right["unsound"]["pairs"] == 0);
  CHECK(right["disjoint"]["pairs"] > 50);
  CHECK(right["overlapping"]["pairs"] > 50);

  write_file("lax.rules", "extends fand\n--- DisjointFun\nG |- A1 -> A2 * B1 -> B2\n");
  CHECK(kinds("lax.rules")["unsound"]["pairs"] > 0);
  write_file("shy.rules", "extends fand\nremove DisjointFun\n");
  CHECK(kinds("shy.rules")["conservative"]["pairs"] > right["conservative"]["pairs"]);
}

}  // namespace
}  // namespace fand::test
