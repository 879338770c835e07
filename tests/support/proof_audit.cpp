#include "tests/support/proof_audit.h"

namespace fand::test {

Audit audit_proofs(const Calculus& calculus, const std::vector<const Theorem*>& theorems,
                   std::uint64_t cases) {
  Audit audit;
  // A false step runs until the time is up. True ones take a fraction of this.
  Prover prover(calculus, {.timeout = 1});
  for (const Finding& finding : run_campaign(calculus, theorems, {.seed = 1, .cases = cases})) {
    if (!finding.counterexample) {
      continue;
    }
    ++audit.refuted;
    if (prover.by_induction(*finding.theorem).proved) {
      audit.wrongly_proved.push_back(finding.theorem->name);
    }
  }
  return audit;
}

}  // namespace fand::test
