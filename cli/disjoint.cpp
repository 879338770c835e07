// The commands that set the disjointness algorithm beside its definition.

#include <ostream>

#include <fmt/core.h>

#include "checker/output/derivation_text.h"
#include "checker/programs/inquiry.h"
#include "cli/invocation.h"
#include "oracle/disjointness/comparison.h"
#include "oracle/disjointness/cross_check.h"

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
void read_types(std::optional<Inquiry>& inquiry, const Calculus& calculus, const Options& options) {
  const SourcePtr goal = decode_source(
      "<types>",
      fmt::format("{} |- ({}) * ({})", options.context, options.names[0], options.names[1]),
      options.limits);
  try {
    inquiry.emplace(calculus, goal, Inquiry::Subject::Goal, options.limits);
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
  disjoint_judgment(calculus);
  std::optional<Inquiry> read;
  read_types(read, calculus, options);
  Inquiry& inquiry = read.value();
  const Definition definition = define_for(inquiry, options.timeout);
  const Answer* answer = inquiry.first();
  const Agreement agreement = compare(answer != nullptr, definition);
  Status status = agreement == Agreement::Disjoint ? Status::Yes : Status::No;
  status = answer != nullptr && agreement == Agreement::Undecided ? Status::Undecided : status;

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

Status test_cross_check(Invocation& invocation, const Calculus& calculus,
                        const CampaignOptions& campaign) {
  constexpr int kSize = 10;
  const CrossCheck found =
      cross_check(calculus, campaign, kSize, true, [&](const CrossCheck& so_far) {
        invocation.show_progress(
            fmt::format("{} pairs, {} unsound", so_far.pairs(), so_far[Agreement::Unsound].pairs));
      });
  invocation.show_progress("");
  Status status =
      found[Agreement::Undecided].pairs > found.undecided_open ? Status::Undecided : Status::Yes;
  status = found[Agreement::Unsound].pairs > 0 ? Status::No : status;
  Json json{{"calculus", calculus.name}, {"seed", campaign.seed}, {"pairs", found.pairs()}};
  std::string text;
  for (std::size_t index = 0; index < found.kinds.size(); ++index) {
    const CrossCheck::Kind& kind = found.kinds.at(index);
    const std::string name(name_of(static_cast<Agreement>(index)));
    json["kinds"][name] = {{"pairs", kind.pairs}};
    text += fmt::format("{:<13} {:>9}", name, kind.pairs);
    if (!kind.example.empty()) {
      json["kinds"][name].update({{"example", kind.example},
                                  {"witness", kind.witness.empty() ? Json() : Json(kind.witness)}});
      text += fmt::format("  as in {}{}", kind.example,
                          kind.witness.empty() ? "" : ", both below " + kind.witness);
    }
    text += index + 1 < found.kinds.size()
                ? "\n"
                : fmt::format("  of which {} have variables\n", found.undecided_open);
  }
  if (invocation.options.wants_json()) {
    return invocation.finish(std::move(json), status);
  }
  invocation.print_line(
      fmt::format("{}\n{} pairs, with seed {}", text, found.pairs(), campaign.seed));
  return status;
}

}  // namespace fand::cli
