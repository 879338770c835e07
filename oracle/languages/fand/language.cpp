// F& as the oracle sees it: its direct semantics, and the definition of disjointness.

#include "oracle/evaluation/language.h"

#include "checker/languages/fand/parser.h"
#include "oracle/languages/fand/dialect.h"
#include "oracle/languages/fand/supertype_search.h"
#include "oracle/theorems/externals.h"

namespace fand {
namespace {

Term directly(Solver& solver, Terms inputs) {
  const Calculus& calculus = solver.calculus();
  const JudgmentId check = checking_judgment(calculus);
  const Answer* typing = solver.first(
      solver.goal(check, with_empty_contexts(calculus, solver.store(), check, inputs), 1));
  if (typing == nullptr) {
    return nullptr;
  }
  return behaviour(solver, [&](const Console& console) {
    return run_program(
        solver, *typing,
        {.engine =
             calculus.engines.contains("direct") ? "direct" : choose_engine(calculus, "direct"),
         .steps = behaviour_steps(solver),
         .uses = solver.options().uses,
         .watcher = solver.options().watcher},
        console);
  });
}

class FandOracle : public LanguageOracle {
 public:
  [[nodiscard]] Externals theorem_externals(const Calculus& /*calculus*/) const override {
    return {{"directly", directly}};
  }

  [[nodiscard]] Externals searches(const Calculus& calculus) const override {
    Externals externals;
    const std::optional<JudgmentId> witness = calculus.find_judgment("witness");
    const std::optional<JudgmentId> meets =
        witness ? calculus.judgments[*witness].searches : std::nullopt;
    if (!meets ||
        calculus.judgments[*meets].inputs != std::vector(3, calculus.judgments[*meets].inputs[0])) {
      return externals;
    }
    // Z3 is started when it is first needed.
    externals["witness"] = [search = std::make_shared<SupertypeSearch>(
                                calculus, *meets, kDefaultTimeout)](Solver& solver, Terms inputs) {
      const SupertypeSearch::Result result = search->find(solver, inputs[0], inputs[1]);
      if (!result.decided) {
        Diagnostic doubt(Code::Unsupported, result.method);
        doubt.status = Status::Undecided;
        throw Error(std::move(doubt));
      }
      return result.witness;
    };
    return externals;
  }

  [[nodiscard]] const Dialect* dialect(const Calculus& calculus) const override {
    return calculus.surface == kFandSurface ? &dialect_ : nullptr;
  }

 private:
  FandDialect dialect_;
};

}  // namespace

const LanguageOracle& fand_oracle() {
  static const FandOracle kOracle;
  return kOracle;
}

}  // namespace fand
