// The command that tests theorems, or mutants of the rules.

#include <algorithm>
#include <ostream>

#include <fmt/core.h>

#include "checker/base/interruption.h"
#include "checker/base/stopwatch.h"
#include "checker/loader/theorems.h"
#include "cli/campaigns.h"
#include "oracle/reports/mutant_report.h"
#include "oracle/reports/test_report.h"

namespace fand::cli {
namespace {

constexpr double kSecondsForMutants = 60;

Status test_theorems(Invocation& invocation, const Calculus& calculus) {
  const Options& options = invocation.options;
  const Replay replay = replay_of(options, calculus);
  const Stopwatch clock;
  CampaignOptions campaign = campaign_options(invocation, kSecondsToTest);
  campaign.on_progress = [&](const std::vector<Finding>& findings) {
    std::uint64_t cases = 0;
    for (const Finding& finding : findings) {
      cases += finding.cases;
    }
    invocation.show_progress(fmt::format(
        "{:.1f} s, {} cases, {} of {} refuted", clock.seconds(), cases,
        std::ranges::count(findings, Verdict::Refuted, &Finding::verdict), findings.size()));
  };
  // A run that is killed outright leaves a report of what it had refuted.
  const std::vector<const Theorem*> theorems = choose_theorems(calculus, options.names);
  warn_about(invocation, theorems);
  std::vector<Finding> so_far;
  so_far.reserve(theorems.size());
  for (const Theorem* theorem : theorems) {
    so_far.push_back({.theorem = theorem, .doubt = "the run did not end"});
  }
  campaign.on_refuted = [&](const Finding& finding) {
    invocation.show_progress("");
    if (!options.wants_json()) {
      invocation.out() << refutation_text(finding, replay) << std::flush;
    }
    *std::ranges::find(so_far, finding.theorem, &Finding::theorem) = finding;
    save_report(options, test_report(so_far, replay, options.shard, false));
  };
  const Interruptible interruptible;
  const std::vector<Finding> findings = run_campaign(calculus, theorems, campaign);
  const bool has_stopped =
      options.first && std::ranges::count(findings, Verdict::Refuted, &Finding::verdict) > 0;
  for (const Finding& finding : findings) {
    if (!finding.counterexample && !has_stopped) {
      explain_shortfall(invocation, finding.theorem->name, finding.cases);
    }
  }
  const Json report = test_report(findings, replay, options.shard, !is_interrupted());
  return conclude_campaign(invocation, report, test_summary_text(report));
}

// A theorem that the calculus itself breaks would seem to catch every mutant.
std::vector<std::string> sound_theorems(Invocation& invocation, const Calculus& calculus,
                                        CampaignOptions campaign) {
  constexpr double kShare = 0.05;
  campaign.stop_at_first = false;
  if (campaign.seconds) {
    *campaign.seconds *= kShare;
  }
  std::vector<std::string> names;
  for (const Finding& finding :
       run_campaign(calculus, choose_theorems(calculus, invocation.options.names), campaign)) {
    if (finding.counterexample) {
      invocation.err() << fmt::format("{} is left out, since `{}` itself breaks it\n",
                                      finding.theorem->name, calculus.name);
    } else {
      names.push_back(finding.theorem->name);
    }
  }
  if (names.empty()) {
    throw Error(Diagnostic(Code::Rejected, "no theorem is left to test the mutants with"));
  }
  return names;
}

Status test_mutants(Invocation& invocation, const Calculus& calculus) {
  const Options& options = invocation.options;
  const Stopwatch clock;
  CampaignOptions campaign = campaign_options(invocation, kSecondsForMutants);
  const Interruptible interruptible;
  std::vector<Mutant> mutants = make_mutants(calculus, options.rules);
  const std::vector<std::string> theorems = sound_theorems(invocation, calculus, campaign);
  if (campaign.seconds) {
    *campaign.seconds -= clock.seconds();
  }
  const auto count = [&](Mutant::Fate fate) {
    return std::ranges::count(mutants, fate, &Mutant::fate);
  };
  hunt_mutants(calculus, theorems, campaign, mutants, [&] {
    invocation.show_progress(fmt::format("{:.1f} s, {} of {} mutants caught", clock.seconds(),
                                         count(Mutant::Fate::Caught), mutants.size()));
  });
  const Status status = count(Mutant::Fate::Untried) > 0 ? Status::Undecided : Status::Yes;
  Json json{{"calculus", calculus.name}, {"seed", options.seed}, {"mutants", Json::array()}};
  for (const Mutant& mutant : mutants) {
    json["mutants"].push_back(mutant_json(mutant));
  }
  return conclude_run(invocation, status, std::move(json), mutants_text(mutants));
}

}  // namespace

Status test(Invocation& invocation) {
  const Calculus& calculus = invocation.calculus_for(nullptr);
  if (invocation.options.cross_check) {
    return test_cross_check(invocation, calculus);
  }
  return invocation.options.mutants ? test_mutants(invocation, calculus)
                                    : test_theorems(invocation, calculus);
}

}  // namespace fand::cli
