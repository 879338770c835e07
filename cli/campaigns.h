#pragma once

#include "cli/invocation.h"
#include "oracle/reports/finding_report.h"
#include "oracle/theorems/campaign.h"

// What the commands that run or merge campaigns share.

namespace fand::cli {

constexpr double kSecondsToTest = 10;

// Throws if the report could not be written, before any time is spent.
CampaignOptions campaign_options(const Invocation& invocation, double default_seconds);

// For statements that probably do not say what was meant.
void warn_about(Invocation& invocation, const std::vector<const Theorem*>& theorems);

// How to run a case of such a campaign again.
Replay replay_of(const Options& options, const Calculus& calculus);

// Says on standard error why fewer cases were tried than --cases asks for, if they were.
void explain_shortfall(Invocation& invocation, std::string_view subject, std::uint64_t tried);

// For a result with no report. An interrupted run says so, and is no yes.
Status conclude_run(Invocation& invocation, Status status, Json json, const std::string& text);

// Writes the file that --report names, if it does.
void save_report(const Options& options, Json report);

// Saves the report, prints it or the text, and gives its status.
Status conclude_campaign(Invocation& invocation, const Json& report, const std::string& text);

}  // namespace fand::cli
