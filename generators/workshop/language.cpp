#include "generators/workshop/language.h"

namespace fand {
namespace {

std::vector<LanguageGenerators> all_generators() {
  return {
#define FAND_LANGUAGE(language, generators, frontend, oracle) generators(),
#include "checker/registry/languages.def"
#undef FAND_LANGUAGE
  };
}

}  // namespace

std::unique_ptr<TunedGenerator> tuned_generator_for(Workshop& workshop) {
  for (const LanguageGenerators& language : all_generators()) {
    if (std::unique_ptr<TunedGenerator> generator = language.make(workshop)) {
      return generator;
    }
  }
  return nullptr;
}

std::vector<std::string> omissible_features() {
  std::vector<std::string> features;
  for (const LanguageGenerators& language : all_generators()) {
    features.insert(features.end(), language.features.begin(), language.features.end());
  }
  return features;
}

}  // namespace fand
