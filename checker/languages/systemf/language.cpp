// System F and `exists` as the checker sees them: the targets of elaboration.

#include "checker/registry/language.h"

#include "checker/languages/systemf/exists_syntax.h"
#include "checker/languages/systemf/identities.h"
#include "checker/languages/systemf/result_text.h"

namespace fand {
namespace {

class SystemfLanguage : public Language {
 public:
  [[nodiscard]] bool interprets(const Calculus& calculus) const override {
    return has_standard_target(calculus) || has_standard_exists(calculus);
  }

  [[nodiscard]] bool compiles(const Calculus& calculus) const override {
    return has_typed_target(calculus);
  }

  [[nodiscard]] bool is_own_target(const Calculus& calculus) const override {
    return checks_target_terms(calculus);
  }

  [[nodiscard]] std::optional<JudgmentId> target_typing(const Calculus& calculus) const override {
    return standard_typing(calculus);
  }

  Term simplified(Store& store, Term elaboration) const override {
    const TargetSyntax syntax(store.grammar());
    return syntax.is_complete() ? drop_identity_coercions(store, syntax, elaboration) : elaboration;
  }

  std::optional<std::string> result_text(const Calculus& calculus, Term type, Term value,
                                         std::size_t most_bytes) const override {
    return prints_as_target(calculus)
               ? std::optional(target_result_text(calculus, type, value, most_bytes))
               : std::nullopt;
  }
};

}  // namespace

const Language& systemf_language() {
  static const SystemfLanguage kLanguage;
  return kLanguage;
}

}  // namespace fand
