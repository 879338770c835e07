#pragma once

#include "oracle/proofs/prover.h"
#include "oracle/reports/finding_report.h"

namespace fand {

// A refuted theorem is a no. Otherwise one that is not proved leaves it undecided.
Status proofs_status(const std::vector<Proof>& proofs);

std::string proofs_text(const Calculus& calculus, const std::vector<Proof>& proofs,
                        const Replay& replay);
Json proof_json(const Calculus& calculus, const Proof& proof, const Replay& replay);

}  // namespace fand
