#pragma once

#include <map>

#include "oracle/smt/induction.h"
#include "oracle/theorems/campaign.h"

namespace fand {

struct Proof {
  const Theorem* theorem = nullptr;
  bool proved = false;
  bool gave_up = false;  // Z3 reached a limit or ended, on it or on a lemma that it lacks.
  std::string failure;   // Why the induction did not go through.
  std::vector<std::string> measure;
  std::vector<std::string> lemmas;  // All that it rests on, each proved too.
  std::vector<SortId> sorts;
  Finding search;  // For a counterexample.
  std::vector<Finding> refuted_lemmas;
};

// The named theorems, or with no names those that the calculus marks as provable. Throws if there
// are none.
std::vector<const Theorem*> theorems_to_prove(const Calculus& calculus,
                                              const std::vector<std::string>& names);

// Proves theorems by induction, with the lemmas that the rule file suggests. A lemma is used only
// once it is proved.
class Prover {
 public:
  Prover(const Calculus& calculus, InductionOptions options)
      : calculus_(calculus), options_(std::move(options)) {}

  const Proof& by_induction(const Theorem& theorem);

  // Induction, and a search for a counterexample to each theorem that it leaves open. A theorem
  // counts as proved only if the engine also finds a case that meets its premises, and none that
  // refutes it. Lemmas are tested first, and one that is refuted is not used.
  std::vector<Proof> decide(const std::vector<const Theorem*>& theorems,
                            const CampaignOptions& search);

 private:
  [[nodiscard]] std::vector<const Theorem*> lemmas_below(
      const std::vector<const Theorem*>& theorems) const;

  const Calculus& calculus_;
  InductionOptions options_;
  std::map<const Theorem*, Proof> proofs_;
};

}  // namespace fand
