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
  const std::vector<Proof> proofs =
      Prover(calculus, induction).decide(theorems, campaign_options(invocation, kDefaultSeconds));

  const Replay replay = replay_of(options, calculus);
  Json json{{"calculus", calculus.name}, {"seed", options.seed}};
  for (const Proof& proof : proofs) {
    json["theorems"].push_back(proof_json(calculus, proof, replay));
  }
  return conclude_run(invocation, proofs_status(proofs), std::move(json),
                      proofs_text(calculus, proofs, replay));
}

}  // namespace fand::cli
