// Whether a calculus has the rules of `systemf` or `exists` unchanged.

#include "checker/calculus/rule_files.h"
#include "checker/languages/systemf/exists_syntax.h"
#include "checker/languages/systemf/target.h"

namespace fand {
namespace {

constexpr std::string_view kSystemf = "systemf";
constexpr std::string_view kTargetTyping = "target-typing";

}  // namespace

bool has_standard_target(const Calculus& calculus) {
  const auto engine = calculus.engines.find("rules");
  if (engine == calculus.engines.end() || !TargetSyntax(calculus.grammar).is_complete()) {
    return false;
  }
  const Semantics& semantics = engine->second;
  return semantics.step && !semantics.start && !semantics.annotate &&
         is_as_built_in(calculus, *semantics.step, kSystemf) &&
         is_as_built_in(calculus, semantics.result, kSystemf);
}

bool has_standard_exists(const Calculus& calculus) {
  const std::optional<JudgmentId> step = calculus.find_judgment("step");
  const auto engine = calculus.engines.find("rules");
  return step && engine != calculus.engines.end() &&
         engine->second.result == calculus.find_judgment("answer") &&
         ExistsSyntax::describes(calculus.grammar) && is_as_built_in(calculus, *step);
}

bool checks_target_terms(const Calculus& calculus) {
  return calculus.check && calculus.check == calculus.find_judgment(kTargetTyping);
}

bool has_typed_target(const Calculus& calculus) {
  return standard_typing(calculus) ||
         (has_standard_exists(calculus) && checks_target_terms(calculus) &&
          is_as_built_in(calculus, calculus.check.value_or(0)));
}

std::optional<JudgmentId> standard_typing(const Calculus& calculus) {
  const std::optional<JudgmentId> typing = calculus.find_judgment(kTargetTyping);
  return typing && has_standard_target(calculus) && is_as_built_in(calculus, *typing, kSystemf)
             ? typing
             : std::nullopt;
}

}  // namespace fand
