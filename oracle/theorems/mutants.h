#pragma once

#include <string>
#include <vector>

#include "oracle/theorems/campaign.h"

namespace fand {

// A small change to one rule.
struct Mutant {
  enum class Fate : std::uint8_t { Untried, Caught, Survived, Undecided };

  std::string rule;
  std::string change;  // In words.
  std::string text;    // What to write after `extends` in a rule file.
  Fate fate = Fate::Untried;
  std::string theorem;  // That caught it, or that it left undecided.
  std::uint64_t cases = 0;
  std::optional<Counterexample> counterexample;
};

// For each rule that checks or runs the calculus's programs, or each that `names` picks out:
// the rule dropped, each premise dropped, and two metavariables of one sort swapped in one line.
// Changes that would not load are left out.
std::vector<Mutant> make_mutants(const Calculus& calculus, const std::vector<std::string>& names);

// Looks for a theorem that each mutant breaks. The time goes in rounds, each of which gives the
// mutants that still stand an equal share.
void hunt_mutants(const Calculus& calculus, const std::vector<std::string>& theorems,
                  const CampaignOptions& options, std::vector<Mutant>& mutants,
                  const std::function<void()>& on_progress);

}  // namespace fand
