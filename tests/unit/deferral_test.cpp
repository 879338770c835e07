// Search that leaves elaborations until they are read, against search that builds them at once.

#include "checker/output/json.h"
#include "checker/programs/inquiry.h"
#include "checker/rules/loader.h"
#include "generators/workshop.h"
#include "tests/support/cases.h"
#include "tests/support/files.h"
#include "tests/support/property.h"

namespace fand::test {
namespace {

Calculus variant_of(const std::string& text) {
  write_file("variant.rules", text);
  return load_calculus("variant.rules");
}

// Every statement in it has its outputs.
Json derivation_of(Solver& solver, const Answer* answer) {
  Derivations derivations(solver);
  return answer == nullptr ? Json()
                           : derivations_json(derivations, {derivations.add(*answer)}, SIZE_MAX);
}

struct Steps {
  std::uint64_t deferring = 0;
  std::uint64_t plain = 0;
};

Steps compare_on_generated_programs(const Calculus& calculus, int count) {
  Workshop workshop(calculus);
  Steps steps;
  for (int seed = 0; seed < count; ++seed) {
    workshop.clear();
    workshop.reseed(seed);
    const Term program = seed % 4 == 0 ? workshop.near_miss(12) : workshop.program(20);
    if (program == nullptr) {
      continue;
    }
    const JudgmentId check = checking_judgment(calculus);
    const auto inputs = with_empty_contexts(calculus, workshop.store(), check, {&program, 1});
    Solver deferring(calculus, workshop.store());
    Solver plain(calculus, workshop.store(), {.defer = false});
    const Answer* ours = deferring.solve(check, inputs);
    const Answer* theirs = plain.solve(check, inputs);
    steps.deferring += deferring.steps();
    steps.plain += plain.steps();
    INFO(calculus.name << ": " << print(calculus.grammar, program));
    REQUIRE((ours == nullptr) == (theirs == nullptr));
    if (ours != nullptr) {
      CHECK(ours->output(0) == theirs->output(0));
      CHECK(std::ranges::equal(ours->outputs(), theirs->outputs()));
      CHECK(derivation_of(deferring, ours) == derivation_of(plain, theirs));
    }
  }
  return steps;
}

bool accepts(const std::string& rules, const std::string& program) {
  const Calculus calculus = variant_of(rules);
  return Inquiry(calculus, decode_source("test", program)).first() != nullptr;
}

}  // namespace

TEST_CASE("deferring elaborations saves steps, and changes no derivation", "[sanitized]") {
  for (const char* name : {"fand", "liberal", "draft-disjoint", "draft-records"}) {
    const Steps steps = compare_on_generated_programs(load_calculus(name), 100);
    CHECK(steps.deferring < steps.plain);
  }
}

TEST_CASE("nor does it change a derivation by faulty rules") {
  const ScratchDirectory directory;
  for (const Case& variant : read_cases(".variants")) {
    INFO(variant.name);
    compare_on_generated_programs(variant_of(variant_text(variant)), 20);
  }
}

TEST_CASE("a rule does not hold if its elaboration has no value") {
  const ScratchDirectory directory;
  const std::string odd = "extends fand\nsort Type\n  | Odd :: Odd\n---- WFOdd\nG |- Odd type\n";
  const std::string program = "\\(x: Odd) -> 1";
  CHECK(accepts(odd + "function translate\n  |Odd| = Int\n", program));
  CHECK(!accepts(odd, program));
  CHECK(!accepts(odd + "function translate\n  |Odd| = |Odd|\n", program));
  CHECK(!accepts(odd + "function translate\n  |Odd| = Int\n    when toplike Odd\n", program));
}

TEST_CASE("a fresh name is not free in an output that was deferred") {
  const ScratchDirectory directory;
  const Calculus calculus = variant_of(R"(
sort Name: x is name
sort Source: e
  | leak :: Leak
  | wrap(e) :: Wrap
sort Target: E
  | x :: Var
  | \x -> E :: Lam binds x in E
judgment x is a name :: named
judgment |- e ~> E :: gives out E

---- Named
x is a name

fresh x
---- Leak
|- leak ~> x

|- e ~> E
x is a name
---- Wrap
|- wrap(e) ~> \x -> E
)");
  Inquiry inquiry(calculus, decode_source("test", "|- wrap(leak)"), Inquiry::Subject::Goal);
  const Answer& answer = inquiry.require();
  const Term binder = answer.outputs()[0]->child(0);
  CHECK(binder != answer.outputs()[0]->child(1)->child(0));
  CHECK(binder == answer.premises().back()->goal->inputs()[0]);
}

}  // namespace fand::test
