// The command that tests a compiler against the reference interpreter.

#include <ostream>

#include <fmt/core.h>

#include "checker/base/files.h"
#include "checker/base/interruption.h"
#include "checker/base/text.h"
#include "cli/campaigns.h"
#include "oracle/reports/fuzz_report.h"
#include "oracle/reports/runs.h"

namespace fand::cli {

Status fuzz(Invocation& invocation) {
  constexpr double kDefaultSeconds = 10;
  constexpr double kProgressInterval = 0.1;
  const Options& options = invocation.options;
  const Calculus& calculus = invocation.calculus_for(nullptr, false);
  const FuzzSettings settings{options.seed,       options.fuzz_size,       options.without,
                              options.against,    options.native.closures, options.as_executable,
                              options.run_timeout};
  const FuzzReport report(calculus, settings, options.findings);
  const auto report_of = [&](const FuzzResults& results, bool is_complete) {
    return report.json(results, run_json(options.seed, options.shard, is_complete));
  };
  const auto save = [&](const Mismatch& finding) {
    write_atomically(report.file_for(finding.index), report.saved_program(finding));
  };
  const auto on_shrunk = [&](std::uint64_t index, const Mismatch* finding,
                             const FuzzResults& results) {
    if (finding == nullptr) {
      std::error_code ignored;
      std::filesystem::remove(report.file_for(index), ignored);
      return;
    }
    invocation.show_progress("");
    if (!options.wants_json()) {
      invocation.out() << fuzz_finding_text(report.json(*finding)) << std::flush;
    }
    save(*finding);
    save_report(options, report_of(results, false));
  };
  const Stopwatch clock;
  double next_progress = 0;
  const auto on_progress = [&](const FuzzResults& results) {
    if (clock.seconds() > next_progress) {
      next_progress = clock.seconds() + kProgressInterval;
      invocation.show_progress(fmt::format("{:.1f} s, {}, {}", clock.seconds(),
                                           counted(results.programs, "program"),
                                           counted(results.findings.size(), "finding")));
    }
  };
  const CampaignOptions campaign = campaign_options(invocation, kDefaultSeconds);
  const Interruptible interruptible;
  const FuzzResults results =
      run_fuzzer(calculus, settings, campaign, {save, on_shrunk, on_progress});
  if (results.mismatches == 0 || !options.first) {
    explain_shortfall(invocation, "fuzz", results.programs);
  }
  const Json json = report_of(results, !is_interrupted());
  return conclude_campaign(invocation, json, fuzz_summary_text(json));
}

}  // namespace fand::cli
