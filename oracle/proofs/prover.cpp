#include "oracle/proofs/prover.h"

#include <algorithm>

#include <fmt/core.h>

#include "checker/base/interruption.h"
#include "checker/loader/loader.h"
#include "checker/loader/theorems.h"

namespace fand {
namespace {

constexpr std::uint64_t kGlance = 2000;

template <typename T>
void add_new(std::vector<T>& items, const std::vector<T>& more) {
  std::ranges::copy_if(more, std::back_inserter(items),
                       [&](const T& item) { return std::ranges::count(items, item) == 0; });
}

// Empty if it is not.
std::string beyond_the_translation(const Calculus& calculus, const Proposition& proposition) {
  const std::vector<bool> below = spec::judgments_below(calculus, *proposition.lines);
  for (std::size_t id = 0; id < below.size(); ++id) {
    if (below[id] && calculus.judgments[id].is_choice) {
      return "Z3 is not told of `exists`, or of rules that choose a term";
    }
  }
  return calculus.grammar.has_groups ? "Z3 is not told of terms that bind a sequence or a pattern"
                                     : "";
}

bool reaches_substitution(const Calculus& calculus, const Theorem& theorem) {
  bool is_found = false;
  const auto look_at = [&](const spec::Formula& formula) {
    for (const std::vector<spec::Schema>* side : {&formula.inputs, &formula.outputs}) {
      for (const spec::Schema& schema : *side) {
        for_each_part(schema, [&](const spec::Schema& part) {
          is_found = is_found || part.kind == spec::Schema::Kind::Substitution;
        });
      }
    }
  };
  const spec::Calculus& written = calculus;
  for (const Proposition& part : theorem.parts) {
    std::ranges::for_each(part.lines->premises, look_at);
    const std::vector<bool> below = spec::judgments_below(calculus, *part.lines);
    for (std::size_t id = 0; id < below.size(); ++id) {
      if (below[id]) {
        std::ranges::for_each(written.judgments[id].rules,
                              [&](const auto& rule) { look_at(rule->conclusion); });
      }
    }
  }
  return is_found;
}

}  // namespace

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
  return marked.empty() ? choose_theorems(calculus, {}) : marked;
}

coq::StuckCase::Tested test_guess(const std::string& calculus, const std::string& text,
                                  const CampaignOptions& search) {
  using Tested = coq::StuckCase::Tested;
  constexpr double kSeconds = 1;
  try {
    const RuleFile file{"guess", "guess",
                        decode_source("guess", fmt::format("extends {}\n\n{}", calculus, text)),
                        ""};
    const Calculus extended = load_calculus(file);
    const CampaignOptions few{{.seed = search.seed,
                               .seconds = search.seconds ? std::optional(kSeconds) : std::nullopt,
                               .cases = kGlance,
                               .steps = search.steps,
                               .jobs = search.jobs}};
    const Finding finding = run_campaign(extended, {&extended.theorems.back()}, few).at(0);
    if (finding.counterexample) {
      return Tested::Refuted;
    }
    return finding.met > 0 ? Tested::Passed : Tested::No;
  } catch (const Error&) {
    return Tested::No;  // It is no theorem that a rule file can state.
  }
}

// While a theorem is being proved it stands as not proved, so no proof can rest on itself.
const Proof& Prover::by_induction(const Theorem& theorem) {
  const auto [entry, is_new] = proofs_.try_emplace(
      &theorem, Proof{.theorem = &theorem, .failure = "it would rest on itself"});
  if (!is_new) {
    return entry->second;
  }
  Proof proof{.theorem = &theorem, .proved = true};
  std::vector<const Proposition*> lemmas;
  std::string missing;
  for (const Theorem* lemma : theorem.lemmas.empty() ? std::vector<const Theorem*>()
                                                     : choose_theorems(calculus_, theorem.lemmas)) {
    const Proof& other = by_induction(*lemma);
    if (!other.proved) {
      proof.gave_up = proof.gave_up || other.gave_up;
      if (missing.empty()) {
        missing = fmt::format("; its lemma {} is not proved, since {}", lemma->name, other.failure);
      }
      continue;
    }
    add_new(proof.lemmas, other.lemmas);
    add_new(proof.lemmas, {lemma->name});
    for (const Proposition& part : lemma->parts) {
      lemmas.push_back(&part);
    }
  }
  for (const Proposition& part : theorem.parts) {
    if (const std::string reason = beyond_the_translation(calculus_, part); !reason.empty()) {
      proof.proved = false;
      proof.failure = reason;
      break;
    }
    const InductionResult result =
        prove_by_induction(calculus_, part, theorem.measure, lemmas, options_);
    add_new(proof.measure, result.measure);
    add_new(proof.sorts, result.sorts);
    if (!result.proved) {
      proof.proved = false;
      proof.gave_up = proof.gave_up || result.gave_up;
      proof.failure = result.failure + missing;
      break;
    }
  }
  proof.gave_up = proof.gave_up && !proof.proved;
  return entry->second = std::move(proof);
}

// Z3 is first, unless the project is wanted or Z3 has little chance.
Proof Prover::by_any_means(const Theorem& theorem) {
  if (!coq_options_ || calculus_.grammar.has_groups) {
    return by_induction(theorem);
  }
  const bool is_coq_first = !coq_options_->folder.empty() ||
                            (theorem.lemmas.empty() && reaches_substitution(calculus_, theorem));
  if ((!is_coq_first && by_induction(theorem).proved) || is_interrupted()) {
    return by_induction(theorem);
  }
  if (development_ == nullptr) {
    development_ = std::make_shared<coq::Development>(calculus_, *coq_options_);
  }
  const spec::Calculus& written = calculus_;
  const coq::Attempt& attempt =
      development_->prove(*std::ranges::find(written.theorems, theorem.name, &spec::Theorem::name));
  Proof proof = attempt.is_proved ? Proof{.theorem = &theorem,
                                          .proved = true,
                                          .measure = attempt.subjects,
                                          .lemmas = attempt.lemmas,
                                          .sorts = attempt.sorts}
                                  : by_induction(theorem);
  proof.in_coq = attempt;
  return proof;
}

std::vector<const Theorem*> Prover::lemmas_below(
    const std::vector<const Theorem*>& theorems) const {
  std::vector<const Theorem*> lemmas;
  const auto add_lemmas_of = [&](const Theorem* theorem) {
    if (!theorem->lemmas.empty()) {
      add_new(lemmas, choose_theorems(calculus_, theorem->lemmas));
    }
  };
  std::ranges::for_each(theorems, add_lemmas_of);
  for (std::size_t next = 0; next < lemmas.size(); ++next) {  // NOLINT(modernize-loop-convert)
    add_lemmas_of(lemmas[next]);
  }
  return lemmas;
}

std::vector<Proof> Prover::decide(const std::vector<const Theorem*>& theorems,
                                  const CampaignOptions& search) {
  // A glance comes first: it spares the solver a false theorem, and shows that the premises can
  // hold.
  const CampaignOptions glance{{.seed = search.seed,
                                .seconds = search.seconds,
                                .cases = kGlance,
                                .steps = search.steps,
                                .jobs = search.jobs}};
  std::vector<Finding> refuted = run_campaign(calculus_, lemmas_below(theorems), glance);
  std::erase_if(refuted, [](const Finding& finding) { return !finding.counterexample; });
  for (const Finding& finding : refuted) {
    proofs_[finding.theorem] = {.theorem = finding.theorem, .failure = "it is refuted"};
  }

  std::vector<Proof> proofs;
  std::vector<const Theorem*> open;
  for (Finding& finding : run_campaign(calculus_, theorems, glance)) {
    Proof& proof = proofs.emplace_back(finding.counterexample ? Proof{.theorem = finding.theorem}
                                                              : by_any_means(*finding.theorem));
    const std::vector<const Theorem*> lemmas = lemmas_below({finding.theorem});
    std::ranges::copy_if(
        refuted, std::back_inserter(proof.refuted_lemmas),
        [&](const Finding& each) { return std::ranges::count(lemmas, each.theorem) > 0; });
    if (!finding.counterexample && (!proof.proved || finding.met == 0)) {
      open.push_back(finding.theorem);
    }
    proof.search = std::move(finding);
  }
  if (open.empty()) {
    return proofs;
  }
  for (Finding& finding : run_campaign(calculus_, open, search)) {
    Proof& proof = *std::ranges::find(proofs, finding.theorem, &Proof::theorem);
    // An interrupted search may have done less than the glance.
    if (is_interrupted() && !finding.counterexample && finding.cases < proof.search.cases) {
      finding = proof.search;
    }
    if (proof.proved && (finding.counterexample || finding.met == 0)) {
      proof.proved = false;
      proof.failure = "the induction step holds, but " +
                      (finding.counterexample ? "the engine refutes it" : finding.doubt);
    }
    proof.search = std::move(finding);
  }
  return proofs;
}

}  // namespace fand
