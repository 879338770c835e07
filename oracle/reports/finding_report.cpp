#include "oracle/reports/finding_report.h"

#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "checker/base/text.h"
#include "oracle/reports/coverage_report.h"
#include "oracle/theorems/saved_cases.h"

namespace fand {
namespace {

const char* word_for(Verdict verdict) {
  constexpr std::array kVerdicts{"passed", "refuted", "undecided"};
  return kVerdicts.at(static_cast<std::size_t>(verdict));
}

}  // namespace

std::string Replay::command(const Finding& finding, std::uint64_t index) const {
  const bool is_saved = finding.counterexample && finding.counterexample->is_saved;
  std::string text = fmt::format("fand test {} --calculus {}", shell_word(finding.theorem->name),
                                 shell_word(calculus));
  text += is_saved ? "" : fmt::format(" --seed {} --case {}", seed, index);
  const auto is_its_variable = [&](const std::string& name) {
    return std::ranges::any_of(finding.theorem->parts, [&](const Proposition& part) {
      return std::ranges::count(part.variables, name, &Proposition::Variable::name) > 0;
    });
  };
  for (const auto& [name, value] : is_saved ? saved_case(*finding.counterexample).values : given) {
    text +=
        is_its_variable(name) ? " --with " + shell_word(fmt::format("{} = {}", name, value)) : "";
  }
  return text + (steps == 0 ? "" : fmt::format(" --max-steps {}", steps)) +
         (is_tuned ? "" : " --untuned");
}

std::string counterexample_text(const Counterexample& counterexample) {
  std::string text;
  for (const auto& [name, value] : counterexample.values) {
    text += fmt::format("  {} = {}\n", name, value);
  }
  const std::string_view negation = "not ";
  text += counterexample.failed.starts_with(negation)
              ? fmt::format("  but `{}` holds.\n\n", counterexample.failed.substr(negation.size()))
              : fmt::format("  but `{}` does not hold.\n\n", counterexample.failed);
  for (const std::string& assumption : counterexample.assumptions) {
    text.insert(text.size() - 1, fmt::format("  This assumes that {}.\n", assumption));
  }
  return text + counterexample.derivations;
}

std::string refutation_text(const Finding& finding, const Replay& replay) {
  const Counterexample& counterexample = finding.counterexample.value();
  const std::string shrunk = counterexample.nodes_before > counterexample.nodes
                                 ? fmt::format(", shrunk from {}", counterexample.nodes_before)
                                 : "";
  return fmt::format("{} is refuted, by {}{}:\n{}\nreplay: {}\n\n", counterexample.part,
                     counted(counterexample.nodes, "node"), shrunk,
                     counterexample_text(counterexample),
                     replay.command(finding, counterexample.index));
}

Json counterexample_json(const Counterexample& counterexample) {
  Json values = Json::object();
  for (const auto& [name, value] : counterexample.values) {
    values[name] = value;
  }
  return {{"part", counterexample.part},
          {"values", values},
          {"failed", counterexample.failed},
          {"nodes", counterexample.nodes},
          {"derivations", counterexample.derivations_json}};
}

Json finding_json(const Finding& finding, const Replay& replay) {
  Json json{
      {"name", finding.theorem->name},
      {"verdict", word_for(finding.verdict())},
      {"cases", finding.cases},
      {"met_premises", finding.met},
      {"exhaustive_size", finding.exhaustive_size < 0 ? Json() : Json(finding.exhaustive_size)},
      {"literal_sample", finding.literals},
      {"unused_rules", finding.unused},
      {"reachable_rules", finding.rules}};
  if (finding.put_off > 0) {
    json["put_off_cases"] = finding.put_off;
  }
  if (finding.diverged > 0) {
    json["diverged_cases"] = finding.diverged;
  }
  if (!finding.coverage.uses.empty() || !finding.coverage.sizes.empty()) {
    json["coverage"] = coverage_json(finding.coverage);
  }
  if (finding.undecided > 0) {
    json["undecided_cases"] = finding.undecided;
  }
  if (!finding.assumptions.empty()) {
    json["assumes"] = finding.assumptions;
  }
  std::optional<std::uint64_t> index = finding.doubtful_case;
  if (finding.counterexample) {
    json["counterexample"] = counterexample_json(*finding.counterexample);
    index = finding.counterexample->index;
  } else if (!finding.doubt.empty()) {
    json["reason"] = finding.doubt;
  }
  if (index) {
    json["case"] = *index;
    json["replay"] = replay.command(finding, *index);
  }
  return json;
}

}  // namespace fand
