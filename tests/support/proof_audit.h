#pragma once

#include "checker/loader/loader.h"
#include "checker/loader/theorems.h"
#include "oracle/proofs/prover.h"

namespace fand::test {

struct Audit {
  int refuted = 0;
  int seen_through = 0;  // Z3 ran out of things to try, and not of work, without proving them.
  std::vector<std::string> wrongly_proved;
};

// Searches for counterexamples, and then puts each refuted theorem to induction. `fand prove`
// would never get that far, so this is the test of the translation into formulas.
Audit audit_proofs(const Calculus& calculus, const std::vector<const Theorem*>& theorems,
                   std::uint64_t cases);

}  // namespace fand::test
