// The generators that are tuned for PolyR.

#include "generators/languages/polyr/polyr_terms.h"
#include "generators/workshop/workshop.h"

namespace fand {
namespace {

class TunedPolyr : public TunedGenerator {
 public:
  explicit TunedPolyr(Workshop& workshop)
      : workshop_(workshop), random_(workshop.random()), terms_(workshop.store(), random_) {}

  Term program(int size) override {
    const Term typed = terms_.program(size);
    return typed == nullptr ? nullptr : terms_.syntax.erased(typed);
  }

  std::optional<Term> near_miss(int size) override {
    if (!random_.chance(60)) {
      return std::nullopt;
    }
    const Term original = workshop_.program(size);
    return original == nullptr ? nullptr : terms_.relabelled(original);
  }

  std::optional<std::vector<Term>> case_for(const Proposition& proposition, int size) override {
    if (proposition.variables.size() != 1 ||
        proposition.variables[0].sort != terms_.syntax.production(ml::Form::Var).sort ||
        !random_.chance(95)) {
      return std::nullopt;
    }
    const Term term = terms_.any(2 * size);
    if (term == nullptr || random_.chance(70)) {
      return std::vector{term};
    }
    return std::vector{random_.chance(70) ? terms_.relabelled(term) : workshop_.mutated(term)};
  }

 private:
  Workshop& workshop_;
  Random& random_;
  ml::PolyrTerms terms_;
};

}  // namespace

LanguageGenerators polyr_generators() {
  return {[](Workshop& workshop) -> std::unique_ptr<TunedGenerator> {
    return ml::Syntax::describes(workshop.calculus()) ? std::make_unique<TunedPolyr>(workshop)
                                                      : nullptr;
  }};
}

}  // namespace fand
