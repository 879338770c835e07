#pragma once

#include <map>

#include "oracle/coq/development.h"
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
  std::optional<coq::Attempt> in_coq;  // If that was tried.

  [[nodiscard]] bool is_checked_by_coq() const { return proved && in_coq && in_coq->is_proved; }
};

// The named theorems, or with no names those that the calculus marks as provable, or else claims.
std::vector<const Theorem*> theorems_to_prove(const Calculus& calculus,
                                              const std::vector<std::string>& names);

// Gives a few cases to the last theorem of `text`, which extends the calculus with this name.
coq::StuckCase::Tested test_guess(const std::string& calculus, const std::string& text,
                                  const CampaignOptions& search);

// Proves theorems by induction, with the lemmas that the rule file suggests. A lemma is used only
// once it is proved.
class Prover {
 public:
  Prover(const Calculus& calculus, InductionOptions options)
      : calculus_(calculus), options_(std::move(options)) {}

  // With Z3.
  const Proof& by_induction(const Theorem& theorem);
  // From now on `decide` also searches for proofs that Coq can check.
  void use_coq(coq::DevelopmentOptions options) { coq_options_ = std::move(options); }

  // Induction, and a search for a counterexample to each theorem that it leaves open. A theorem
  // counts as proved only if the engine also finds a case that meets its premises, and none that
  // refutes it. Lemmas are tested first, and one that is refuted is not used.
  std::vector<Proof> decide(const std::vector<const Theorem*>& theorems,
                            const CampaignOptions& search);

 private:
  Proof by_any_means(const Theorem& theorem);
  [[nodiscard]] std::vector<const Theorem*> lemmas_below(
      const std::vector<const Theorem*>& theorems) const;

  const Calculus& calculus_;
  InductionOptions options_;
  std::map<const Theorem*, Proof> proofs_;
  std::optional<coq::DevelopmentOptions> coq_options_;
  std::shared_ptr<coq::Development> development_;
};

}  // namespace fand
