#include "cli/campaigns.h"

#include <ostream>

#include <fmt/core.h>

#include "checker/base/files.h"
#include "checker/base/interruption.h"
#include "checker/base/parallel.h"
#include "checker/output/statement_text.h"
#include "oracle/reports/merge.h"
#include "oracle/reports/runs.h"

namespace fand::cli {
namespace {

std::uint64_t steps_per_case(const Options& options) {
  return options.limits.steps == Limits().steps ? kStepsPerCase
                                                : std::max(options.limits.steps, kStepsPerCase);
}

}  // namespace

CampaignOptions campaign_options(const Invocation& invocation, double default_seconds) {
  const Options& options = invocation.options;
  if (!options.report.empty()) {
    invocation.require_not_input(options.report);
    require_writable(options.report);
  }
  const bool is_counted = options.cases || options.only_case;
  return {{.seed = options.seed,
           .seconds = options.seconds || is_counted ? options.seconds : default_seconds,
           .cases = options.cases,
           .only_case = options.only_case,
           .steps = steps_per_case(options),
           .shard = options.shard,
           .jobs = options.jobs.value_or(available_cores()),
           .stop_at_first = options.first}};
}

void warn_about(Invocation& invocation, const std::vector<const Theorem*>& theorems) {
  for (const Theorem* theorem : theorems) {
    for (const Proposition& part : theorem->parts) {
      for (const Diagnostic& warning : idle_equations(part)) {
        invocation.warn(warning);
      }
      for (const Diagnostic& warning :
           lone_metavariables(invocation.calculus_for(nullptr).grammar, part)) {
        invocation.warn(warning);
      }
    }
  }
}

Replay replay_of(const Options& options, const Calculus& calculus) {
  const std::uint64_t steps = steps_per_case(options);
  return {calculus.name, options.seed, steps == kStepsPerCase ? 0 : steps, {}, !options.untuned};
}

void explain_shortfall(Invocation& invocation, std::string_view subject, std::uint64_t tried) {
  const Options& options = invocation.options;
  if (!options.cases || options.only_case || options.shard.count > 1 || tried >= *options.cases) {
    return;
  }
  const char* const reason = is_interrupted()  ? "the run was interrupted"
                             : options.seconds ? "the time ran out"
                                               : "no values were found for the others";
  invocation.show_progress("");
  invocation.err() << fmt::format("{}: only {} of {} cases were tried, since {}\n", subject, tried,
                                  *options.cases, reason);
}

Status conclude_run(Invocation& invocation, Status status, Json json, const std::string& text) {
  invocation.show_progress("");
  if (is_interrupted()) {
    json["interrupted"] = true;
    status = status == Status::Yes ? Status::Undecided : status;
  }
  if (invocation.options.wants_json()) {
    return invocation.finish(std::move(json), status);
  }
  invocation.out() << text << (is_interrupted() ? "the run was interrupted\n" : "");
  return status;
}

void save_report(const Options& options, Json report) {
  if (!options.report.empty()) {
    report["status"] = status_word(report_status(report));
    write_atomically(options.report, json_text(report));
  }
}

Status conclude_campaign(Invocation& invocation, const Json& report, const std::string& text) {
  invocation.show_progress("");
  save_report(invocation.options, report);
  if (invocation.options.wants_json()) {
    return invocation.finish(report, report_status(report));
  }
  invocation.out() << text;
  return report_status(report);
}

Status merge(Invocation& invocation) {
  std::vector<SourcePtr> files;
  std::ranges::transform(invocation.options.files, std::back_inserter(files),
                         [&](const std::string& name) { return invocation.read_data(name); });
  const Json merged = merge_reports(files);
  return conclude_campaign(invocation, merged, report_text(merged));
}

}  // namespace fand::cli
