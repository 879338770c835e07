// The command that tests theorems, or mutants of the rules.

#include <algorithm>
#include <ostream>

#include <fmt/core.h>

#include "checker/base/files.h"
#include "checker/base/interruption.h"
#include "checker/base/stopwatch.h"
#include "checker/loader/theorems.h"
#include "cli/campaigns.h"
#include "oracle/reports/coverage_report.h"
#include "oracle/reports/mutant_report.h"
#include "oracle/reports/test_report.h"

namespace fand::cli {
namespace {

constexpr double kSecondsForMutants = 60;

std::vector<SavedCase> read_saved(Invocation& invocation) {
  const std::string& path = invocation.options.saved;
  return std::filesystem::exists(path) ? read_saved_cases(*invocation.read_data(path))
                                       : std::vector<SavedCase>();
}

CampaignOptions options_for(Invocation& invocation, const Calculus& calculus, double seconds) {
  const Options& options = invocation.options;
  for (const std::string& path : {options.coverage_page, options.mutants ? "" : options.saved}) {
    if (!path.empty()) {
      invocation.require_not_input(path);
      require_writable(path);
    }
  }
  const std::vector<const Theorem*> theorems = choose_theorems(calculus, options.names);
  CampaignOptions campaign = campaign_options(invocation, seconds);
  campaign.given = read_given(calculus, theorems, options.given);
  campaign.saved = read_saved(invocation);
  campaign.is_strict = options.strict && !options.mutants;
  campaign.wants_coverage = options.coverage || !options.coverage_page.empty();
  campaign.is_tuned = !options.untuned;
  for (const std::string& misfit : misfits_among(calculus, campaign.saved)) {
    invocation.err() << fmt::format("{}: {}\n", options.saved, misfit);
  }
  return campaign;
}

// The file is read again, since another run may have added to it.
void save_counterexample(Invocation& invocation, const Counterexample& counterexample) {
  std::vector<SavedCase> saved = read_saved(invocation);
  if (std::ranges::count(saved, saved_case(counterexample)) == 0) {
    saved.push_back(saved_case(counterexample));
    write_atomically(invocation.options.saved, saved_cases_text(saved));
  }
}

Status test_theorems(Invocation& invocation, const Calculus& calculus) {
  const Options& options = invocation.options;
  const Stopwatch clock;
  CampaignOptions campaign = options_for(invocation, calculus, kSecondsToTest);
  Replay replay = replay_of(options, calculus);
  replay.given = campaign.given;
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
    if (!options.saved.empty()) {
      save_counterexample(invocation, finding.counterexample.value());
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
      explain_shortfall(invocation, finding.theorem->name, finding.cases + finding.diverged);
    }
  }
  const Json report = test_report(findings, replay, options.shard, !is_interrupted());
  if (!options.coverage_page.empty()) {
    write_atomically(options.coverage_page, coverage_page(calculus.name, findings));
  }
  return conclude_campaign(
      invocation, report,
      (options.coverage ? coverage_text(findings) : "") + test_summary_text(report));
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
  CampaignOptions campaign = options_for(invocation, calculus, kSecondsForMutants);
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
  const bool is_open =
      count(Mutant::Fate::Untried) > 0 || (options.strict && count(Mutant::Fate::Undecided) > 0);
  const Status status = options.strict && count(Mutant::Fate::Survived) > 0
                            ? Status::No
                            : (is_open ? Status::Undecided : Status::Yes);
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
