#include "oracle/evaluation/stages.h"

#include <algorithm>

#include <fmt/core.h>

#include "checker/output/term_text.h"
#include "checker/registry/language.h"
#include "native/driver/compiler.h"
#include "oracle/evaluation/language.h"

namespace fand {
namespace {

std::string elaboration_text(Inquiry& inquiry, const Answer& answer, const std::string& stage,
                             bool verifies) {
  const Calculus& calculus = inquiry.calculus();
  Term term = elaboration_of(calculus, answer);
  if (stage == "simplified") {
    term = simplified(inquiry.store(), term);
  }
  for (const Language* language : languages()) {
    if (const auto typing = verifies ? language->target_typing(calculus) : std::nullopt) {
      verify_by(inquiry.solver(), *typing, {&term, 1});
    }
  }
  return exact_text(calculus.grammar, term, "the elaboration", inquiry.limits());
}

}  // namespace

std::vector<std::string> stage_names() {
  std::vector<std::string> names{"elaborated", "simplified"};
  for (const LanguageOracle* language : language_oracles()) {
    std::ranges::move(language->stages(), std::back_inserter(names));
  }
  std::ranges::copy(native::all_stages(true), std::back_inserter(names));
  return names;
}

std::string stage_text(Inquiry& inquiry, const Answer& answer, const std::string& stage,
                       const native::Options& options, bool verifies) {
  if (stage == "elaborated" || stage == "simplified") {
    return elaboration_text(inquiry, answer, stage, verifies);
  }
  for (const LanguageOracle* language : language_oracles()) {
    if (std::ranges::count(language->stages(), stage) > 0) {
      return language->stage_text(inquiry, answer, stage, verifies);
    }
  }
  if (std::ranges::count(native::all_stages(options.optimises), stage) == 0) {
    throw Error(Diagnostic(Code::Usage, fmt::format("-O0 has no stage `{}`", stage)));
  }
  return native::Compilation(inquiry.solver(), answer, options).text_at(stage);
}

}  // namespace fand
