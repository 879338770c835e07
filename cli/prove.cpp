// The command that proves theorems for all sizes.

#include <algorithm>
#include <filesystem>
#include <ostream>

#include <fmt/format.h>

#include "checker/base/files.h"
#include "checker/base/parallel.h"
#include "checker/rules/theorems.h"
#include "cli/invocation.h"
#include "oracle/reports/proof_report.h"

namespace fand::cli {
namespace {

std::vector<const Theorem*> theorems_to_prove(const Calculus& calculus,
                                              const std::vector<std::string>& names) {
  if (!names.empty()) {
    return choose_theorems(calculus, names);
  }
  std::vector<const Theorem*> marked;
  for (const Theorem& theorem : calculus.theorems) {
    if (theorem.is_provable) {
      marked.push_back(&theorem);
    }
  }
  if (marked.empty()) {
    throw Error(Diagnostic(Code::Unsupported,
                           fmt::format("`{}` marks no theorem as provable", calculus.name))
                    .help("name one here, or add a line `prove NAME` to the rule file"));
  }
  return marked;
}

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
  const std::vector<Proof> proofs =
      Prover(calculus, induction)
          .decide(theorems_to_prove(calculus, options.names),
                  {.seed = options.seed,
                   .seconds = options.seconds || options.cases ? options.seconds : kDefaultSeconds,
                   .cases = options.cases,
                   .jobs = options.jobs.value_or(available_cores())});

  const Replay replay{calculus.name, options.seed};
  Status status = std::ranges::all_of(proofs, &Proof::proved) ? Status::Yes : Status::Undecided;
  if (std::ranges::any_of(
          proofs, [](const Proof& proof) { return proof.search.counterexample.has_value(); })) {
    status = Status::No;
  }
  if (!options.wants_json()) {
    invocation.out() << proofs_text(calculus, proofs, replay);
    return status;
  }
  Json json{{"calculus", calculus.name}, {"seed", options.seed}};
  for (const Proof& proof : proofs) {
    json["theorems"].push_back(proof_json(calculus, proof, replay));
  }
  return invocation.finish(std::move(json), status);
}

}  // namespace fand::cli
