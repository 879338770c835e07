#include "oracle/reports/mutant_report.h"

#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "checker/base/text.h"
#include "oracle/reports/finding_report.h"

namespace fand {
namespace {

const char* word_for(Mutant::Fate fate) {
  constexpr std::array kFates{"untried", "caught", "survived", "undecided"};
  return kFates.at(static_cast<std::size_t>(fate));
}

}  // namespace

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
