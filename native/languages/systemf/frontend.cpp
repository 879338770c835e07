#include "native/frontend/frontend.h"

#include "checker/programs/inquiry.h"
#include "native/languages/systemf/lowering.h"
#include "native/languages/systemf/results.h"
#include "native/languages/systemf/typed/translations.h"
#include "native/languages/systemf/typed/transplant.h"

namespace fand::native {
namespace {

// Null if the calculus gives its programs no type.
Term type_in(const Answer& checked) {
  return checked.outputs().empty() ? nullptr : checked.outputs()[0];
}

Lowered from_systemf(Solver& solver, const Answer& checked, JudgmentId judgment,
                     const Options& options) {
  const Term term = simplified_elaboration(solver, checked);
  const Answer& typing = verify_by(solver, judgment, {&term, 1});
  ResultForm result =
      result_form(solver.calculus(), type_in(checked), typing.outputs()[0], options.result_bytes);
  return {lower(solver.store(), typing), std::move(result)};
}

// Through the typed closure conversion that the options name, if they name one.
Lowered from_exists(Solver& solver, const Answer& checked, const Options& options) {
  const std::unique_ptr<TypedProgram> typed = typed_program_of(solver, checked);
  const Term term = typed->term();
  const std::string& conversion = options.closures;
  const Answer& typing =
      conversion.empty()
          ? verify_by(typed->solver(), checking_judgment(exists_calculus()), {&term, 1})
          : verify_translation(*typed, conversion, translate(*typed, conversion));
  const Term target_type =
      transplanted(exists_calculus().grammar, typed->type_of(term), solver.store());
  ResultForm result =
      result_form(solver.calculus(), type_in(checked), target_type, options.result_bytes);
  return {lower(typed->solver().store(), typing), std::move(result)};
}

class SystemfFrontend : public Frontend {
 public:
  [[nodiscard]] bool accepts(const Calculus& calculus) const override {
    return has_typed_target(calculus);
  }

  [[nodiscard]] std::vector<std::string> conversions() const override {
    return closure_conversions();
  }

  void preload() const override { exists_calculus(); }

  Lowered lower(Solver& solver, const Answer& checked, const Options& options) const override {
    const std::optional<JudgmentId> typing = standard_typing(solver.calculus());
    return typing && options.closures.empty() ? from_systemf(solver, checked, *typing, options)
                                              : from_exists(solver, checked, options);
  }
};

}  // namespace

const Frontend* systemf_frontend() {
  static const SystemfFrontend kFrontend;
  return &kFrontend;
}

}  // namespace fand::native
