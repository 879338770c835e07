// Which engines may run a calculus, besides its own rules.

#include <algorithm>

#include "checker/polyr/syntax.h"
#include "checker/programs/exists_syntax.h"
#include "checker/programs/target.h"

namespace fand {
namespace {

// Whether these judgments, and all that they ask, are as the built-in files with this prefix state
// them.
bool are_standard(const Calculus& calculus, std::vector<JudgmentId> involved,
                  std::string_view prefix = "spec/systemf.rules") {
  for (std::size_t next = 0; next < involved.size(); ++next) {
    const Judgment& judgment = calculus.judgments[involved[next]];
    const std::string& file = judgment.origin.file->name;
    if (judgment.edited || (!file.starts_with(prefix) && judgment.primitive == nullptr)) {
      return false;
    }
    for (const Rule& rule : judgment.rules) {
      for (const Step& step : rule.steps) {
        if (step.asks_judgment() && std::ranges::find(involved, step.judgment) == involved.end()) {
          involved.push_back(step.judgment);
        }
      }
    }
  }
  return true;
}

bool has_standard_exists(const Calculus& calculus, std::string_view judgment) {
  const std::optional<JudgmentId> id = calculus.find_judgment(judgment);
  const auto engine = calculus.engines.find("rules");
  return id && engine != calculus.engines.end() &&
         engine->second.result == calculus.find_judgment("answer") &&
         ExistsSyntax::describes(calculus.grammar) && are_standard(calculus, {*id}, "spec/");
}

bool has_standard_polyr(const Calculus& calculus, std::string_view judgment) {
  const std::optional<JudgmentId> id = calculus.find_judgment(judgment);
  return ml::Syntax::describes(calculus) && id && are_standard(calculus, {*id}, "spec/");
}

}  // namespace

bool has_standard_target(const Calculus& calculus) {
  const auto engine = calculus.engines.find("rules");
  if (engine == calculus.engines.end() || !engine->second.step || engine->second.start ||
      engine->second.annotate || !TargetSyntax(calculus.grammar).is_complete()) {
    return false;
  }
  return are_standard(calculus, {engine->second.step.value_or(0), engine->second.result});
}

bool has_reference(const Calculus& calculus) {
  return has_standard_target(calculus) || has_standard_polyr(calculus, "evaluation") ||
         has_standard_exists(calculus, "step");
}

bool has_typed_target(const Calculus& calculus) {
  return standard_typing(calculus) ||
         (has_standard_exists(calculus, "step") && has_standard_exists(calculus, "target-typing") &&
          calculus.check == calculus.find_judgment("target-typing"));
}

bool can_be_compiled(const Calculus& calculus) {
  return has_typed_target(calculus) || (has_standard_polyr(calculus, "evaluation") &&
                                        has_standard_polyr(calculus, "program-typing") &&
                                        calculus.check == calculus.find_judgment("program-typing"));
}

std::optional<JudgmentId> standard_typing(const Calculus& calculus) {
  const std::optional<JudgmentId> typing = calculus.find_judgment("target-typing");
  return typing && has_standard_target(calculus) && are_standard(calculus, {*typing})
             ? typing
             : std::nullopt;
}

}  // namespace fand
