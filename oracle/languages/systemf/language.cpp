// System F and `exists` as the oracle sees them: a machine, and typed translations.

#include "oracle/evaluation/language.h"

#include <algorithm>

#include "checker/languages/systemf/identities.h"
#include "checker/output/term_text.h"
#include "checker/registry/language.h"
#include "native/languages/systemf/typed/translations.h"
#include "native/languages/systemf/typed/transplant.h"
#include "oracle/languages/systemf/machine.h"
#include "oracle/theorems/externals.h"

namespace fand {
namespace {

Outcome run_converted(Solver& solver, const Answer& checked, const RunOptions& options,
                      const Console& console) {
  const std::string& stage = options.native.closures;
  const auto program = native::typed_program_of(solver, checked);
  const Term converted = native::translate(*program, stage);
  native::verify_translation(*program, stage, converted);
  const ExistsSyntax& syntax = program->syntax();
  Outcome outcome = run_machine(syntax.store(), syntax.base(),
                                native::erase_types(syntax, converted), console, options.machine);
  if (outcome.kind == Outcome::Kind::Value) {
    outcome.value = native::without_closures(*program, outcome.value);
  }
  if (outcome.value != nullptr) {
    outcome.value =
        native::transplanted(native::exists_calculus().grammar, outcome.value, solver.store());
  }
  return outcome;
}

// Undefined for a term with a constructor that the machine does not know.
Term interpreted(Solver& solver, Terms inputs) {
  constexpr MachineLimits kLimits{.steps = kBehaviourSteps, .string_bytes = std::size_t{1} << 20};
  Store& store = solver.store();
  const TargetSyntax syntax(store.grammar());
  if (!syntax.is_complete()) {
    return nullptr;
  }
  bool is_known = true;
  const Term result = behaviour(solver, [&](const Console& console) {
    const Term simplified = drop_identity_coercions(store, syntax, inputs[0]);
    Outcome outcome = run_machine(store, syntax, simplified, console, kLimits);
    is_known =
        outcome.kind != Outcome::Kind::Stuck || syntax.form(outcome.value) != TargetForm::Unknown;
    return outcome;
  });
  return is_known ? result : nullptr;
}

// Undefined for a term that only a variant's rules accept.
Term translated(Solver& solver, Terms inputs) {
  if (std::ranges::count(native::typed_stages(), inputs[0]->text()) == 0) {
    return nullptr;
  }
  try {
    native::TypedProgram program(solver.calculus().grammar, inputs[1], {});
    return native::transplanted(native::exists_calculus().grammar,
                                native::translate(program, inputs[0]->text()), solver.store());
  } catch (const Error& error) {
    if (error.diagnostic.status == Status::Undecided) {
      throw;
    }
    return nullptr;
  }
}

Term closed_code(Solver& solver, Terms inputs) {
  return native::captured_by_code(ExistsSyntax(solver.store()), inputs[0]) == nullptr ? inputs[0]
                                                                                      : nullptr;
}

class SystemfOracle : public LanguageOracle {
 public:
  std::optional<Outcome> interpret(Solver& solver, const Answer& checked, const RunOptions& options,
                                   const Console& console) const override {
    const Calculus& calculus = solver.calculus();
    if (!systemf_language().interprets(calculus)) {
      return std::nullopt;
    }
    if (!options.native.closures.empty()) {
      return run_converted(solver, checked, options, console);
    }
    Term program = options.simplifies ? simplified_elaboration(solver, checked)
                                      : elaboration_of(calculus, checked);
    if (ExistsSyntax::describes(calculus.grammar)) {
      program = native::erase_types(ExistsSyntax(solver.store()), program);
    }
    return run_machine(solver.store(), TargetSyntax(calculus.grammar), program, console,
                       options.machine);
  }

  [[nodiscard]] Externals theorem_externals(const Calculus& /*calculus*/) const override {
    return {{"interpreted", interpreted}, {"translated", translated}, {"closed-code", closed_code}};
  }

  [[nodiscard]] std::vector<std::string> stages() const override { return native::typed_stages(); }

  std::string stage_text(Inquiry& inquiry, const Answer& checked, const std::string& stage,
                         bool verifies) const override {
    const auto program = native::typed_program_of(inquiry.solver(), checked);
    const Term term = native::translate(*program, stage);
    if (verifies && stage != "erased") {
      native::verify_translation(*program, stage, term);
    }
    return exact_text(native::exists_calculus().grammar, term, "the translation", inquiry.limits());
  }
};

}  // namespace

const LanguageOracle& systemf_oracle() {
  static const SystemfOracle kOracle;
  return kOracle;
}

}  // namespace fand
