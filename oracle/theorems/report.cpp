#include "oracle/theorems/report.h"

#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "checker/base/text.h"

namespace fand {
namespace {

constexpr std::array kVerdicts{"passed", "refuted", "undecided"};
constexpr std::array kFates{"untried", "caught", "survived", "undecided"};

const char* word_for(Verdict verdict) {
  return kVerdicts.at(static_cast<std::size_t>(verdict));
}

const char* word_for(Mutant::Fate fate) {
  return kFates.at(static_cast<std::size_t>(fate));
}

}  // namespace

std::string Replay::command(const Finding& finding, std::uint64_t index) const {
  return fmt::format("fand test {} --calculus {} --seed {} --case {}",
                     shell_word(finding.theorem->name), shell_word(calculus), seed, index);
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
      {"unused_rules", finding.unused}};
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

std::string mutants_text(const std::vector<Mutant>& mutants) {
  std::string text;
  std::vector<std::string> totals;
  for (const Mutant::Fate fate : {Mutant::Fate::Caught, Mutant::Fate::Survived,
                                  Mutant::Fate::Undecided, Mutant::Fate::Untried}) {
    const auto count = std::ranges::count(mutants, fate, &Mutant::fate);
    for (const Mutant& mutant : mutants) {
      if (mutant.fate == fate) {
        const std::string by =
            fate == Mutant::Fate::Caught ? "caught by " + mutant.theorem : word_for(fate);
        text += fmt::format("{:<34} {} {}\n", by, mutant.rule, mutant.change);
      }
    }
    text += count == 0 ? "" : "\n";
    if (count > 0 || fate == Mutant::Fate::Caught || fate == Mutant::Fate::Survived) {
      totals.push_back(fmt::format("{} {}", count, word_for(fate)));
    }
  }
  return text + fmt::format("{}: {}\n", counted(mutants.size(), "mutant"), fmt::join(totals, ", "));
}

Json mutant_json(const Mutant& mutant) {
  Json json{{"rule", mutant.rule},
            {"change", mutant.change},
            {"text", mutant.text},
            {"fate", word_for(mutant.fate)},
            {"cases", mutant.cases}};
  if (mutant.fate == Mutant::Fate::Caught || mutant.fate == Mutant::Fate::Undecided) {
    json["theorem"] = mutant.theorem;
  }
  if (mutant.counterexample) {
    json["counterexample"] = counterexample_json(*mutant.counterexample);
    json["counterexample"].erase("derivations");
  }
  return json;
}

}  // namespace fand
