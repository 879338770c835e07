#include "oracle/languages/fand/definition_report.h"

#include <array>

#include <fmt/core.h>

namespace fand {

std::string definition_text(const Definition& definition, Printer& printer) {
  if (definition.witness != nullptr) {
    return fmt::format("not disjoint\nBoth are subtypes of {}.", witness_text(definition, printer));
  }
  return fmt::format("{}\n{}.", definition.disjoint ? "disjoint" : "undecided", definition.method);
}

std::string_view verdict_text(Agreement agreement) {
  constexpr std::array kVerdicts{
      "They agree: the types are disjoint.", "They agree: the types overlap.",
      "The algorithm is conservative: the types are disjoint, and the rules cannot tell.",
      "The algorithm is unsound: the types overlap, and the rules call them disjoint.",
      "The definition is undecided."};
  return kVerdicts.at(static_cast<std::size_t>(agreement));
}

Json definition_json(const Definition& definition, Printer& printer) {
  Json instance = Json::object();
  for (const auto& [name, type] : definition.instance) {
    instance[printer.print(name)] = printer.print(type);
  }
  return {
      {"definition", definition.disjoint ? Json(*definition.disjoint) : Json()},
      {"witness", definition.witness == nullptr ? Json() : Json(printer.print(definition.witness))},
      {"instance", instance},
      {"method", definition.method}};
}

Status verdict_status(bool is_accepted, Agreement agreement) {
  if (is_accepted && agreement == Agreement::Undecided) {
    return Status::Undecided;
  }
  return agreement == Agreement::Disjoint ? Status::Yes : Status::No;
}

}  // namespace fand
