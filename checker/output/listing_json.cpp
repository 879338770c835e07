#include "checker/output/listing_json.h"

#include "checker/base/text.h"

namespace fand {
namespace {

Json sort_json(const Grammar& grammar, const Listing& listing, const Sort& sort) {
  Json constructors = Json::array();
  for (const ConstructorId id : sort.productions) {
    if (const Production& production = grammar.productions[id]; listing.shows(production)) {
      constructors.push_back({{"name", production.name},
                              {"notation", notation_text(production.notation)},
                              {"sugar", production.expansion.has_value()}});
    }
  }
  return {
      {"name", sort.name}, {"metavariables", sort.metavariables}, {"constructors", constructors}};
}

Json rule_json(const Rule& rule) {
  Json premises = Json::array();
  for (const Origin& premise : rule.written->written) {
    premises.push_back(single_spaced(premise.text()));
  }
  return {{"name", rule.name.empty() ? Json() : Json(rule.name)},
          {"premises", premises},
          {"conclusion", single_spaced(rule.conclusion.text())},
          {"file", rule.conclusion.file->name},
          {"line", rule.conclusion.file->position(rule.conclusion.span.begin).line}};
}

}  // namespace

Json listing_json(const Calculus& calculus, const Listing& listing) {
  Json json{{"calculus", calculus.name}, {"sorts", Json::array()}, {"judgments", Json::array()}};
  for (const Sort* sort : listing.sorts) {
    json["sorts"].push_back(sort_json(calculus.grammar, listing, *sort));
  }
  for (const auto& [judgment, its_rules] : listing.judgments) {
    Json entry{{"name", judgment->name},
               {"form", form_text(calculus, *judgment)},
               {"function", judgment->is_function},
               {"rules", Json::array()}};
    for (const Rule* rule : its_rules) {
      entry["rules"].push_back(rule_json(*rule));
    }
    json["judgments"].push_back(std::move(entry));
  }
  return json;
}

}  // namespace fand
