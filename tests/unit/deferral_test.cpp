// Search that leaves work until its result is read, against search that does it at once.

#include "checker/loader/loader.h"
#include "checker/output/json.h"
#include "checker/programs/inquiry.h"
#include "generators/workshop/workshop.h"
#include "tests/support/cases.h"
#include "tests/support/files.h"
#include "tests/support/large_programs.h"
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
  bool is_accepted = false;
};

Steps compare_on(const Calculus& calculus, Store& store, Term program) {
  const JudgmentId check = checking_judgment(calculus);
  const auto inputs = with_empty_contexts(calculus, store, check, {&program, 1});
  Solver deferring(calculus, store);
  Solver plain(calculus, store, {.defer = false});
  const Answer* ours = deferring.solve(check, inputs);
  const Answer* theirs = plain.solve(check, inputs);
  const Steps steps{deferring.steps(), plain.steps(), ours != nullptr};
  INFO(calculus.name << ": " << print(calculus.grammar, program));
  REQUIRE((ours == nullptr) == (theirs == nullptr));
  if (ours != nullptr) {
    CHECK(ours->output(0) == theirs->output(0));
    CHECK(std::ranges::equal(ours->outputs(), theirs->outputs()));
    CHECK(derivation_of(deferring, ours) == derivation_of(plain, theirs));
  }
  return steps;
}

Steps compare_on_generated_programs(const Calculus& calculus, int count) {
  Workshop workshop(calculus);
  Steps total;
  for (int seed = 0; seed < count; ++seed) {
    workshop.clear();
    workshop.reseed(seed);
    if (const Term program = seed % 4 == 0 ? workshop.near_miss(12) : workshop.program(20)) {
      const Steps steps = compare_on(calculus, workshop.store(), program);
      total.deferring += steps.deferring;
      total.plain += steps.plain;
    }
  }
  return total;
}

bool accepts(const std::string& rules, const std::string& program) {
  const Calculus calculus = variant_of(rules);
  return Inquiry(calculus, decode_source("test", program)).first() != nullptr;
}

// A calculus whose elaborations are deferred, with no rule for `u` yet.
constexpr std::string_view kTiny = R"(
sort Name: x y is name
sort Term: e
  | u :: U
  | w :: W
  | s e :: S
sort Type: A
  | x :: Var
  | T :: T
  | all x. A :: All binds x in A
sort Out: E
  | z :: Z
  | l(E) :: L
  | p(E1, E2) :: P
  | n(x, E) :: N
judgment |- e : A ~> E :: typing out A E
program check=typing

|- e : A ~> E
--- TyS
|- s e : A ~> l(E)
)";

// The derivation or the error's code, which must not depend on deferring.
Json outcome_both_ways(const std::string& rules, const std::string& program) {
  const Calculus calculus = variant_of(std::string(kTiny) + rules);
  const auto outcome = [&](bool defer) {
    Store store(calculus.grammar);
    const Term term = read_program(calculus, store, decode_source("test", program), {});
    Solver solver(calculus, store, {.steps = 1000, .defer = defer});
    const Answer* answer = nullptr;
    try {
      answer = solver.solve(checking_judgment(calculus), {&term, 1});
    } catch (const Error& error) {
      return diagnostic_json(error.diagnostic)["code"];
    }
    return derivation_of(solver, answer);
  };
  Json deferred = outcome(true);
  CHECK(deferred == outcome(false));
  return deferred;
}

}  // namespace

TEST_CASE("a call does not wait if its search might not end, or depends on the order of calls") {
  const ScratchDirectory directory;
  const std::string uses_f = "\n--- TyU\n|- u : T ~> f(u)\n";
  const std::string f = "function f(e) = E :: f\n";
  CHECK(outcome_both_ways(f + "  f(e) = f(s e)\n  f(e) = z\n" + uses_f, "u") == "step-limit");
  CHECK(outcome_both_ways("judgment odd e :: odd\n\nnot odd e\n--- Odd\nodd e\n\n" + f +
                              "  f(e) = l(z)\n    when odd e\n  f(e) = z\n" + uses_f,
                          "u") == "negation-loop");
  CHECK(outcome_both_ways("function g(e) = E :: g\n  g(e) = p(f(e), z)\n  g(e) = z\n" + f +
                              "  f(e) = l(g(e))\n  f(e) = z\n" + uses_f +
                              "\n|- u : A ~> E\ng(u) = E2\n--- TyW\n|- w : A ~> p(E, E2)\n",
                          "w") == "negation-loop");
}

TEST_CASE("a binder that escapes its scope is opened as it would be with nothing deferred") {
  const ScratchDirectory directory;
  CHECK(outcome_both_ways(R"(
--- TyU
|- u : all x. x ~> z

fresh y
|- u : all x. A ~> E
--- TyW
|- w : A ~> n(y, E)
)",
                          "s w")
            .is_object());
}

TEST_CASE("a first answer is found though endless spare ones come before it") {
  const ScratchDirectory directory;
  CHECK(outcome_both_ways(R"(
judgment any ~> e ; E :: any out e E

--- AnyU
any ~> u ; z

any ~> u ; E
--- AnyMore
any ~> u ; l(E)

--- AnyW
any ~> w ; z

any ~> w ; E
--- TyW
|- w : T ~> E

|- w : T ~> z
--- TyU
|- u : T ~> z
)",
                          "u")
            .is_object());
}

TEST_CASE("an answer can be read after its solver has moved, or reached a limit", "[sanitized]") {
  const Calculus calculus = load_calculus("fand");
  Store store(calculus.grammar);
  const auto inputs = [&](const std::string& text) {
    const Term program = read_program(calculus, store, decode_source("test", text), {});
    return with_empty_contexts(calculus, store, *calculus.check, {&program, 1});
  };
  auto first = std::make_unique<Solver>(calculus, store, SearchOptions{.steps = 100});
  const Answer* answer = first->solve(*calculus.check, inputs("(1 ,, true : Int)"));
  Solver second = std::move(*first);
  first.reset();
  CHECK_THROWS_AS(second.solve(*calculus.check, inputs(repeated(200, "1 + ") + "1")), Error);
  CHECK(print(calculus.grammar, answer->outputs()[1]).ends_with("(1, true)"));
  CHECK(second.instance(*answer).size() == answer->rule->slots.size());
}

TEST_CASE("deferring elaborations saves steps, and changes no derivation", "[sanitized]") {
  for (const char* name : {"fand", "liberal", "draft-disjoint", "draft-records"}) {
    const Steps steps = compare_on_generated_programs(load_calculus(name), 100);
    CHECK(steps.deferring < steps.plain);
  }
}

TEST_CASE("a large closed type is checked once for all contexts, and has its derivation in each",
          "[sanitized]") {
  const std::string fields = repeated(12, "f{0}: forall (A * Int). A & Int, ");
  const auto uses = [&](const std::string& more_fields) {
    return "type R = {" + fields + more_fields + "};" + repeated(10, "let g{0} (r: R) = {0};") +
           "1";
  };
  const auto compare = [](const Calculus& calculus, const std::string& text) {
    Store store(calculus.grammar);
    return compare_on(calculus, store,
                      read_program(calculus, store, decode_source("test", text), {}));
  };
  const Calculus calculus = load_calculus("fand");
  const Steps steps = compare(calculus, uses(""));
  CHECK(steps.is_accepted);
  CHECK(5 * steps.deferring < steps.plain);
  CHECK(!compare(calculus, uses("f1: Top -> Int, f1: Int -> Int")).is_accepted);

  // Rules that read the context in other ways: by its shape, or for a name of their own choice.
  const ScratchDirectory directory;
  const Calculus by_shape = variant_of("extends fand\n\n--- WFBool\nG, x: A |- Bool type\n");
  CHECK(compare(by_shape, "let y = 1;" + uses("b: Bool")).is_accepted);
  CHECK(!compare(by_shape, uses("b: Bool")).is_accepted);
  const Calculus by_name = variant_of(R"(extends fand
judgment some x :: some out x

fresh x
--- Some
some x

some x
x: A in G
--- WFBool
G |- Bool type
)");
  CHECK(!compare(by_name, "let y = 1;" + uses("b: Bool")).is_accepted);
  // The rule opens the binder under a name that avoids the context, and `body` does not.
  const Calculus leaking = variant_of(R"(extends fand
function body(A) = B :: body
  body(forall (a * A). B) = B

a notin body(forall (b * Int). b)
--- WFForall
G |- forall (a * A). B type
)");
  compare(leaking, "let y = 1;" + uses(""));
  CHECK(!leaking.judgments[leaking.find_judgment("wf").value_or(0)].shares_closed_goals);
}

TEST_CASE("nor does deferring change a derivation by faulty rules") {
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
