#pragma once

#include <functional>

#include "oracle/campaign/options.h"
#include "oracle/theorems/findings.h"
#include "oracle/theorems/saved_cases.h"

namespace fand {

struct CampaignOptions : CampaignBounds {
  // Both are called by one thread at a time.
  std::function<void(const Finding&)> on_refuted;
  std::function<void(const std::vector<Finding>&)> on_progress;
  GivenValues given;
  std::vector<SavedCase> saved;  // These are tried first.
  bool is_strict = false;        // A pass that leaves a rule unused is undecided.
  bool wants_coverage = false;
  bool is_tuned = true;  // Generators that are written for one language may help.
};

// Tests theorems until the time or the cases run out or it is interrupted, sharing the time among
// those that still stand. Each theorem's cases are taken in order, so for one seed the
// counterexample is the same on any number of threads.
std::vector<Finding> run_campaign(const Calculus& calculus,
                                  const std::vector<const Theorem*>& theorems,
                                  const CampaignOptions& options);

}  // namespace fand
