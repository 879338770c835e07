// The command that sets the disjointness algorithm beside its definition.

#include <array>
#include <ostream>

#include <fmt/core.h>

#include "checker/output/derivation_text.h"
#include "checker/programs/inquiry.h"
#include "cli/invocation.h"
#include "oracle/disjointness/comparison.h"

namespace fand::cli {
namespace {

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

// The arguments are read as one goal, so the parser's own words would be about goals.
Inquiry read_types(const Calculus& calculus, const Options& options) {
  const SourcePtr goal = decode_source(
      "<types>",
      fmt::format("{} |- ({}) * ({})", options.context, options.names[0], options.names[1]),
      options.limits);
  try {
    return {calculus, goal, Inquiry::Subject::Goal, options.limits};
  } catch (Error& error) {
    if (error.diagnostic.code == Code::Syntax) {
      error.diagnostic.message = "these are not two types and a context";
      error.diagnostic.advice = "a context is written as in --context 'A * Int, B * A'";
    }
    throw;
  }
}

}  // namespace

Status disjoint(Invocation& invocation) {
  const Options& options = invocation.options;
  const Calculus& calculus = invocation.calculus_for(nullptr);
  disjoint_judgment(calculus);  // Its error says more than the parser's would.
  Inquiry inquiry = read_types(calculus, options);
  const Definition definition = define_for(inquiry, options.timeout);
  const Answer* answer = inquiry.first();
  const Agreement agreement = compare(answer != nullptr, definition);
  Status status = agreement == Agreement::Disjoint ? Status::Yes : Status::No;
  if (answer != nullptr && agreement == Agreement::Undecided) {
    status = Status::Undecided;
  }

  Derivations derivations(inquiry.solver());
  const Derivations::NodeId root =
      answer != nullptr ? derivations.add(*answer) : derivations.add(inquiry.failure());
  Printer printer(calculus.grammar, {.one_scope = true});
  if (options.wants_json()) {
    Json json{{"algorithm", answer != nullptr}};
    json.update(definition_json(definition, printer));
    json["case"] = name_of(agreement);
    json["derivation"] = derivations_json(derivations, {root}, options.limits.output_bytes);
    return invocation.finish(std::move(json), status);
  }
  invocation.out() << fmt::format("algorithm:  {}\n{}\n",
                                  answer != nullptr ? "disjoint" : "not disjoint",
                                  derivation_text(derivations, root, options.limits.output_bytes));
  if (definition.witness != nullptr) {
    invocation.print_line("definition: not disjoint\nBoth are subtypes of " +
                          witness_text(definition, printer) + ".");
  } else {
    invocation.print_line(fmt::format(
        "definition: {}\n{}.", definition.disjoint ? "disjoint" : "undecided", definition.method));
  }
  invocation.print_line(fmt::format("\n{}", verdict_text(agreement)));
  return status;
}

}  // namespace fand::cli
