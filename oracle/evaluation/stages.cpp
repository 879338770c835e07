#include "oracle/evaluation/stages.h"

#include <algorithm>

#include <fmt/core.h>

#include "checker/output/term_text.h"
#include "checker/polyr/syntax.h"
#include "checker/programs/identities.h"
#include "checker/programs/target.h"
#include "native/compiler.h"
#include "native/typed/translations.h"

namespace fand {
namespace {

std::string elaboration_text(Inquiry& inquiry, const Answer& answer, const std::string& stage,
                             bool verifies) {
  const Calculus& calculus = inquiry.calculus();
  Term term = elaboration_of(calculus, answer);
  if (stage == "simplified" && !ml::Syntax::describes(calculus)) {
    term = drop_identity_coercions(inquiry.store(), TargetSyntax(calculus.grammar), term);
  }
  if (const auto typing = verifies ? standard_typing(calculus) : std::nullopt) {
    verify_by(inquiry.solver(), *typing, {&term, 1});
  }
  return exact_text(calculus.grammar, term, "the elaboration", inquiry.limits());
}

std::string polyr_stage_text(Inquiry& inquiry, const Answer& answer, const std::string& stage) {
  const Calculus& calculus = inquiry.calculus();
  const bool is_source = stage == "annotated";
  const Term input = is_source ? answer.goal->inputs().back() : elaboration_of(calculus, answer);
  const std::optional<JudgmentId> function =
      calculus.find_judgment(is_source ? "infer" : "untyped");
  const Answer* result = function && ml::Syntax::describes(calculus)
                             ? inquiry.solver().solve(*function, {&input, 1})
                             : nullptr;
  if (result == nullptr) {
    throw Error(Diagnostic(Code::Unsupported, fmt::format("`{}` has no stage `{}` for this program",
                                                          calculus.name, stage)));
  }
  return exact_text(calculus.grammar, result->outputs()[0], "the elaboration", inquiry.limits());
}

std::string translation_text(Inquiry& inquiry, const Answer& answer, const std::string& stage,
                             bool verifies) {
  const auto program = native::typed_program_of(inquiry.solver(), answer);
  const Term translated = native::translate(*program, stage);
  if (verifies && stage != "erased") {
    native::verify_translation(*program, stage, translated);
  }
  return exact_text(native::exists_calculus().grammar, translated, "the translation",
                    inquiry.limits());
}

}  // namespace

std::vector<std::string> stage_names() {
  std::vector<std::string> names{"elaborated", "simplified", "annotated", "lrec"};
  std::ranges::copy(native::typed_stages(), std::back_inserter(names));
  std::ranges::copy(native::all_stages(true), std::back_inserter(names));
  return names;
}

std::string stage_text(Inquiry& inquiry, const Answer& answer, const std::string& stage,
                       const native::Options& options, bool verifies) {
  if (stage == "elaborated" || stage == "simplified") {
    return elaboration_text(inquiry, answer, stage, verifies);
  }
  if (stage == "annotated" || stage == "lrec") {
    return polyr_stage_text(inquiry, answer, stage);
  }
  if (std::ranges::count(native::typed_stages(), stage) > 0) {
    return translation_text(inquiry, answer, stage, verifies);
  }
  if (std::ranges::count(native::all_stages(options.optimises), stage) == 0) {
    throw Error(Diagnostic(Code::Usage, fmt::format("-O0 has no stage `{}`", stage)));
  }
  return native::Compilation(inquiry.solver(), answer, options).text_at(stage);
}

}  // namespace fand
