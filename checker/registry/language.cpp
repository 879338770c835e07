#include "checker/registry/language.h"

#include <algorithm>

namespace fand {

const std::vector<const Language*>& languages() {
  static const std::vector<const Language*> kLanguages{
#define FAND_LANGUAGE(language, generators, frontend, oracle) &(language)(),
#include "checker/registry/languages.def"
#undef FAND_LANGUAGE
  };
  return kLanguages;
}

const std::vector<const Surface*>& surfaces() {
  static const Surface kDeclared({});
  static const std::vector<const Surface*> kSurfaces = [] {
    std::vector<const Surface*> all;
    std::ranges::transform(languages(), std::back_inserter(all), &Language::surface);
    std::erase(all, nullptr);
    all.push_back(&kDeclared);
    return all;
  }();
  return kSurfaces;
}

const Surface& surface_of(const spec::Calculus& calculus) {
  const auto found = std::ranges::find_if(surfaces(), [&](const Surface* surface) {
    return surface->description.name == calculus.surface;
  });
  return found == surfaces().end() ? *surfaces().back() : **found;
}

std::string default_calculus() {
  return std::string(surfaces().front()->description.calculus);
}

bool has_reference(const Calculus& calculus) {
  return std::ranges::any_of(
      languages(), [&](const Language* language) { return language->interprets(calculus); });
}

bool can_be_compiled(const Calculus& calculus) {
  return std::ranges::any_of(
      languages(), [&](const Language* language) { return language->compiles(calculus); });
}

}  // namespace fand
