#include "generators/languages/fand/features.h"

#include <algorithm>

#include "checker/engine/derivation.h"

namespace fand {
namespace {

struct Feature {
  std::string name;
  std::vector<ConstructorId*> constructors;
  std::vector<std::string_view> rules;
};

std::vector<Feature> features_in(FandSyntax& syntax) {
  auto& type = syntax.type;
  auto& term = syntax.term;
  return {
      {"by-name", {&type.by_name}},
      {"characters", {&type.character, &term.character}},
      {"effects", {&term.println}},
      {"failure", {&term.error}},
      {"inference", {}, {"TyAppForall"}},
      {"overloading", {}, {"TyAppOverload"}},
      {"polymorphism", {&type.forall, &term.big_lambda, &term.instantiation}},
      {"records", {&type.record, &term.record, &term.select, &term.update, &term.restrict}},
      {"recursion", {&term.let_rec}},
      {"strings",
       {&type.string, &term.string, &term.show, &term.to_string, &term.concat, &term.println,
        &term.error}},
      {"update", {&term.update, &term.restrict}},
  };
}

std::vector<Feature> features_in(FandSyntax& syntax, const std::vector<std::string>& names) {
  std::vector<Feature> features = features_in(syntax);
  std::erase_if(features,
                [&](const Feature& each) { return std::ranges::count(names, each.name) == 0; });
  return features;
}

}  // namespace

std::vector<std::string> feature_names() {
  FandSyntax none;
  std::vector<std::string> names;
  for (const Feature& feature : features_in(none)) {
    names.push_back(feature.name);
  }
  return names;
}

Omissions::Omissions(const Calculus& calculus, const std::vector<std::string>& names)
    : allows_failure(std::ranges::count(names, "failure") == 0), names_(names) {
  if (names.empty()) {
    return;
  }
  if (!FandSyntax::describes(calculus)) {
    throw Error(Diagnostic(Code::Unsupported, "only a variant of F& has features to leave out"));
  }
  FandSyntax syntax(calculus);
  for (const Feature& feature : features_in(syntax, names)) {
    for (const ConstructorId* constructor : feature.constructors) {
      constructors_.insert(*constructor);
    }
    rules_.insert(feature.rules.begin(), feature.rules.end());
  }
  constructors_.erase(0);
}

void Omissions::withhold_from(FandSyntax& syntax) const {
  for (const Feature& feature : features_in(syntax, names_)) {
    for (ConstructorId* constructor : feature.constructors) {
      *constructor = 0;
    }
  }
}

bool Omissions::allows(Term term) const {
  return !constructors_.contains(term->constructor) &&
         std::ranges::all_of(term->children(), [&](Term child) { return allows(child); });
}

bool Omissions::allows(const Answer& checked) const {
  const auto is_omitted = [&](const Answer* step) {
    return step->rule != nullptr && rules_.contains(step->rule->name);
  };
  if (!rules_.empty() && std::ranges::any_of(steps_of(checked), is_omitted)) {
    return false;
  }
  return std::ranges::all_of(checked.goal->inputs(), [&](Term input) { return allows(input); });
}

}  // namespace fand
