#include "tests/support/proof_audit.h"

namespace fand::test {

Audit audit_proofs(const Calculus& calculus, const std::vector<const Theorem*>& theorems,
                   std::uint64_t cases) {
  Audit audit;
  Prover prover(calculus, {});
  for (const Finding& finding : run_campaign(calculus, theorems, {{.seed = 1, .cases = cases}})) {
    if (!finding.counterexample) {
      continue;
    }
    ++audit.refuted;
    const Proof& proof = prover.by_induction(*finding.theorem);
    if (proof.proved) {
      audit.wrongly_proved.push_back(finding.theorem->name);
    }
    audit.seen_through += proof.proved || proof.gave_up ? 0 : 1;
  }
  return audit;
}

}  // namespace fand::test
