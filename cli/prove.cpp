// The command that proves theorems for all sizes.

#include <algorithm>
#include <cctype>
#include <filesystem>
#include <ostream>

#include "checker/base/files.h"
#include "checker/base/interruption.h"
#include "cli/campaigns.h"
#include "oracle/reports/proof_report.h"

namespace fand::cli {
namespace {

// Theorems' and rules' names are users' text.
std::string file_name(std::string name) {
  std::ranges::replace_if(
      name,
      [](unsigned char each) { return std::isalnum(each) == 0 && each != '.' && each != '-'; },
      '_');
  return name + ".smt2";
}

}  // namespace

Status prove(Invocation& invocation) {
  constexpr double kDefaultSeconds = 5;
  const Options& options = invocation.options;
  const Calculus& calculus = invocation.calculus_for(nullptr);
  InductionOptions induction{.timeout = options.timeout};
  if (!options.out.empty()) {
    induction.save = [&](const std::string& name, const std::string& text) {
      write_atomically(std::filesystem::path(options.out) / file_name(name), text);
    };
  }
  const std::vector<const Theorem*> theorems = theorems_to_prove(calculus, options.names);
  warn_about(invocation, theorems);
  const Interruptible interruptible;
  const CampaignOptions search = campaign_options(invocation, kDefaultSeconds);
  const std::string name = options.calculus.empty() ? calculus.name : options.calculus;
  Prover prover(calculus, induction);
  prover.use_coq(
      {.folder = options.coq,
       .jobs = search.jobs,
       .test = [&](const std::string& text) { return test_guess(name, text, search); },
       .on_progress = [&](const std::string& words) { invocation.show_progress(words); }});
  const std::vector<Proof> proofs = prover.decide(theorems, search);

  const Replay replay = replay_of(options, calculus);
  Json json{{"calculus", calculus.name}, {"seed", options.seed}};
  for (const Proof& proof : proofs) {
    json["theorems"].push_back(proof_json(calculus, proof, replay));
  }
  return conclude_run(invocation, proofs_status(proofs), std::move(json),
                      proofs_text(calculus, proofs, replay));
}

}  // namespace fand::cli
