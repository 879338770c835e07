// PolyR as the oracle sees it: an interpreter, and values that print by their types.

#include "oracle/evaluation/language.h"

#include <fmt/core.h>

#include "checker/output/term_text.h"
#include "checker/programs/surface.h"
#include "oracle/languages/polyr/dialect.h"
#include "oracle/languages/polyr/interpreter.h"
#include "oracle/languages/polyr/rule_engines.h"

namespace fand {
namespace {

class PolyrOracle : public LanguageOracle {
 public:
  std::optional<Outcome> interpret(Solver& solver, const Answer& checked, const RunOptions& options,
                                   const Console& console) const override {
    if (!ml::Syntax::describes(solver.calculus())) {
      return std::nullopt;
    }
    return ml::interpret(ml::Syntax(solver.store()), source_of(solver.calculus(), checked),
                         checked.outputs()[0], console, options.machine);
  }

  void describe(Solver& solver, const Answer& checked, Outcome& outcome,
                std::size_t most_bytes) const override {
    if (ml::Syntax::describes(solver.calculus())) {
      ml::print_by_type(ml::Syntax(solver.store()), checked.outputs()[0], outcome, most_bytes);
    }
  }

  std::optional<int> exit_status(Solver& solver, const Answer& checked,
                                 const Outcome& outcome) const override {
    if (!ml::Syntax::describes(solver.calculus())) {
      return std::nullopt;
    }
    return outcome.text && checked_text(solver, checked) == "int"
               ? static_cast<unsigned char>(std::stoll(*outcome.text))
               : 0;
  }

  [[nodiscard]] Externals evaluation_externals(const Console& console) const override {
    return ml::console_externals(console);
  }

  [[nodiscard]] std::vector<std::string> stages() const override { return {"annotated", "lrec"}; }

  std::string stage_text(Inquiry& inquiry, const Answer& checked, const std::string& stage,
                         bool /*verifies*/) const override {
    const Calculus& calculus = inquiry.calculus();
    const bool is_source = stage == "annotated";
    const Term input =
        is_source ? checked.goal->inputs().back() : elaboration_of(calculus, checked);
    const std::optional<JudgmentId> function =
        calculus.find_judgment(is_source ? "infer" : "untyped");
    const Answer* result = function && ml::Syntax::describes(calculus)
                               ? inquiry.solver().solve(*function, {&input, 1})
                               : nullptr;
    if (result == nullptr) {
      throw Error(
          Diagnostic(Code::Unsupported,
                     fmt::format("`{}` has no stage `{}` for this program", calculus.name, stage)));
    }
    return exact_text(calculus.grammar, result->outputs()[0], "the elaboration", inquiry.limits());
  }

  [[nodiscard]] const Dialect* dialect(const Calculus& calculus) const override {
    return ml::Syntax::describes(calculus) ? &ml::mlpolyr_dialect() : nullptr;
  }
};

}  // namespace

const LanguageOracle& polyr_oracle() {
  static const PolyrOracle kOracle;
  return kOracle;
}

}  // namespace fand
