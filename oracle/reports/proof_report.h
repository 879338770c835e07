#pragma once

#include "oracle/reports/finding_report.h"
#include "oracle/theorems/prover.h"

namespace fand {

std::string proofs_text(const Calculus& calculus, const std::vector<Proof>& proofs,
                        const Replay& replay);
Json proof_json(const Calculus& calculus, const Proof& proof, const Replay& replay);

}  // namespace fand
