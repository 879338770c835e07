#include "tests/support/cases.h"

#include <map>
#include <set>

#include <catch2/catch.hpp>
#include <fmt/format.h>

#include "checker/base/deep_stack.h"
#include "checker/languages/polyr/core/syntax.h"
#include "checker/loader/loader.h"
#include "checker/output/diagnostic_text.h"
#include "checker/output/term_text.h"
#include "checker/programs/inquiry.h"
#include "checker/programs/surface.h"
#include "oracle/evaluation/run.h"
#include "oracle/theorems/examiner.h"
#include "tests/support/files.h"

namespace fand::test {
namespace {

struct Loaded {
  Calculus calculus;
  std::vector<std::uint64_t> uses;
};

class CaseRunner {
 public:
  Loaded& load(const std::string& name) {
    if (!calculi_.contains(name)) {
      Loaded& loaded =
          calculi_[name] = {load_calculus(name, in_project(""), {.with_theorems = true}), {}};
      loaded.uses.resize(loaded.calculus.rule_count);
    }
    return calculi_.at(name);
  }

  void run(const Case& each) {
    Loaded& loaded = load(each.calculus);
    std::optional<Inquiry> inquiry;
    try {
      inquiry.emplace(loaded.calculus, decode_source(each.name, each.text),
                      each.is_goal() ? Inquiry::Subject::Goal : Inquiry::Subject::Program, Limits(),
                      &loaded.uses);
      inquiry->require();
    } catch (const Error& error) {
      INFO(diagnostic_text(error.diagnostic));
      CHECK(error.diagnostic.status == Status::No);
      CHECK(each.answer == (each.is_goal() ? "does not hold" : "reject"));
      return;
    }
    CHECK(each.answer != "reject");
    CHECK(each.answer != "does not hold");
    if (each.name.ends_with("ill-typed")) {
      CHECK_THROWS_WITH(inquiry->verify(inquiry->require()),
                        Catch::Contains("elaboration is ill typed"));
    } else if (!each.is_goal() && loaded.calculus.verify) {
      CHECK_NOTHROW(inquiry->verify(inquiry->require()));
      check_reads_back(*inquiry);
    }
    for (const std::string& engine : each.runs() ? engines_of(loaded.calculus) : Names()) {
      CAPTURE(engine);
      if (engine == "native" && each.name.ends_with("ill-typed")) {
        CHECK_THROWS_AS(printed(*inquiry, {.engine = engine}), Error);
        continue;
      }
      CHECK(printed(*inquiry, {.engine = engine, .uses = &loaded.uses}) == each.answer);
    }
  }

  // The helpers of theorems are reached by testing those.
  void test_theorems(const std::string& name, std::uint64_t cases = 2500) {
    Loaded& loaded = load(name);
    Examiner examiner(loaded.calculus, Limits().steps);
    std::vector<std::uint64_t> uses(loaded.uses.size());
    for (const Theorem& theorem : loaded.calculus.theorems) {
      for (std::uint64_t index = 0; index < cases; ++index) {
        const Examiner::Result result = examiner.examine(theorem, 1, case_at_turn(theorem, index));
        CAPTURE(name, theorem.name, index, examiner.doubt);
        REQUIRE((result != Examiner::Result::Undecided || !theorem.claimed));
        std::ranges::transform(uses, examiner.last_uses(), uses.begin(), std::plus());
      }
    }
    for (const Judgment& judgment : loaded.calculus.judgments) {
      for (const Rule& rule : judgment.rules) {
        const bool is_helper = judgment.origin.file->name.starts_with("spec/theorems/") ||
                               judgment.origin.file->name == "spec/parts/translations.rules";
        loaded.uses[rule.serial] += is_helper ? uses[rule.serial] : 0;
      }
    }
  }

  // Each rule in spec/ by its place, and whether any calculus has used it.
  std::map<std::string, bool> reach() {
    std::map<std::string, bool> reached;
    for (const std::string& name : built_in_calculi()) {
      if (is_in_library(name)) {
        continue;  // library_test.cpp sees to those.
      }
      const Loaded& loaded = load(name);
      for (const Judgment& judgment : loaded.calculus.judgments) {
        for (const Rule& rule : judgment.rules) {
          const auto& [file, span] = rule.conclusion;
          reached[fmt::format("{}:{}", file->name, file->position(span.begin).line)] |=
              loaded.uses[rule.serial] > 0;
        }
      }
    }
    return reached;
  }

 private:
  using Names = std::vector<std::string>;

  static std::string printed(Inquiry& inquiry, const RunOptions& options) {
    std::string text;
    Console console = Console::recording(text);
    console.command_line = {"program", "argument"};
    const Answer& answer = inquiry.require();
    const Outcome outcome = run_program(inquiry.solver(), answer, options, console);
    const bool failed = outcome.kind == Outcome::Kind::Failed;
    return text + (failed ? "fail" : outcome_text(inquiry.calculus(), answer, outcome, {}));
  }

  static bool packs(const ml::Syntax& syntax, Term term) {
    return !term->is_leaf() &&
           (syntax.form(term) == ml::Form::Pack || syntax.form(term) == ml::Form::Unpack ||
            std::ranges::any_of(term->children(),
                                [&](Term child) { return packs(syntax, child); }));
  }

  // The last line, since MLPolyR has one for each declaration, and printing adds declarations.
  static std::string type_of(Inquiry& inquiry) {
    return lines_of(checked_text(inquiry.solver(), inquiry.require()) + "\n").back();
  }

  // The printed program and the printed elaboration are programs of the same type again.
  void check_reads_back(Inquiry& inquiry) {
    const Calculus& calculus = inquiry.calculus();
    const Answer& answer = inquiry.require();
    const auto printed = [&] {
      return program_text(calculus, inquiry.store(), answer.goal->inputs().back());
    };
    if (ml::Syntax::describes(calculus) &&
        packs(ml::Syntax(inquiry.store()), answer.goal->inputs().back())) {
      // Packing is not printed, so this is another program, which may have no type.
      CHECK_NOTHROW(Inquiry(calculus, decode_source("printed", printed())));
    } else {
      Inquiry program(calculus, decode_source("printed", printed()));
      CHECK(type_of(program) == type_of(inquiry));
    }
    const Calculus& target = load(ml::Syntax::describes(calculus) ? "fr" : "systemf").calculus;
    const std::string elaboration = exact_text(calculus.grammar, answer.outputs()[1], "", {});
    CHECK(Inquiry(target, decode_source("printed", elaboration)).first() != nullptr);
  }

  std::map<std::string, Loaded> calculi_;
};

TEST_CASE("every case has its answer on every engine, and the cases reach every rule",
          "[sanitized]") {
  CaseRunner runner;
  for (const Case& each : all_cases()) {
    CAPTURE(each.name);
    CHECK_NOTHROW(on_deep_stack([&] { runner.run(each); }));
  }
  runner.test_theorems("fand");
  runner.test_theorems("draft-records");
  runner.test_theorems("liberal");
  runner.test_theorems("exists", 400);
  std::vector<std::string> unreached;
  for (const auto& [place, reached] : runner.reach()) {
    if (!reached) {
      unreached.push_back(place);
    }
  }
  CAPTURE(unreached);
  CHECK(unreached.empty());
}

}  // namespace
}  // namespace fand::test
