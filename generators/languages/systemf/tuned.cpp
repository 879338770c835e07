// The generator that is tuned for `exists`.

#include "checker/programs/reader.h"
#include "generators/languages/systemf/exists_terms.h"
#include "generators/workshop/workshop.h"

namespace fand {
namespace {

class TunedExists : public TunedGenerator {
 public:
  explicit TunedExists(Workshop& workshop)
      : random_(workshop.random()),
        terms_(workshop.store(), random_),
        sort_(workshop.calculus().judgments[checking_judgment(workshop.calculus())].inputs.back()) {
  }

  Term program(int size) override { return terms_.program(size, false); }

  std::optional<std::vector<Term>> case_for(const Proposition& proposition, int size) override {
    if (proposition.variables.size() != 1 || proposition.variables[0].sort != sort_ ||
        !random_.chance(70)) {
      return std::nullopt;
    }
    return std::vector{terms_.program(size, random_.chance(20))};
  }

 private:
  Random& random_;
  ExistsTerms terms_;
  SortId sort_;
};

}  // namespace

LanguageGenerators systemf_generators() {
  return {[](Workshop& workshop) -> std::unique_ptr<TunedGenerator> {
    const Calculus& calculus = workshop.calculus();
    return checks_target_terms(calculus) && ExistsSyntax::describes(calculus.grammar)
               ? std::make_unique<TunedExists>(workshop)
               : nullptr;
  }};
}

}  // namespace fand
