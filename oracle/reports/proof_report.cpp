#include "oracle/reports/proof_report.h"

#include <algorithm>
#include <array>
#include <map>
#include <set>

#include <fmt/format.h>

#include "checker/base/text.h"
#include "checker/output/statement_text.h"
#include "oracle/reports/test_report.h"
#include "oracle/smt/rule_properties.h"

namespace fand {
namespace {

std::string_view verdict_of(const Proof& proof) {
  if (proof.search.counterexample) {
    return "refuted";
  }
  return proof.proved ? "proved" : "undecided";
}

std::vector<std::string> constructors_of(const Grammar& grammar, SortId sort) {
  std::vector<std::string> names;
  const std::vector<ConstructorId> ids = core_constructors(grammar, sort);
  std::ranges::transform(ids, std::back_inserter(names),
                         [&](ConstructorId id) { return grammar.productions[id].name; });
  return names;
}

std::string statement_text(const Theorem& theorem) {
  std::vector<std::string> parts;
  parts.reserve(theorem.parts.size());
  for (const Proposition& part : theorem.parts) {
    parts.push_back(fand::statement_text(part));
  }
  return fmt::format("{}", fmt::join(parts, "; "));
}

std::string bound_text(const Finding& search) {
  const std::string exhaustive =
      search.exhaustive_size < 1
          ? ""
          : fmt::format(", among them all up to size {}{}{}", search.exhaustive_size,
                        search.literals.empty() ? "" : " with the literals ",
                        fmt::join(search.literals, " "));
  return fmt::format("no counterexample in {}{}", counted(search.cases, "case"), exhaustive);
}

std::string proof_text(const Proof& proof, const Replay& replay) {
  const std::string& name = proof.theorem->name;
  if (proof.search.counterexample) {
    return refutation_text(proof.search, replay);
  }
  if (!proof.proved) {
    return fmt::format("{} is undecided.\n  {}\n  induction: {}\n  search: {}\n\n", name,
                       statement_text(*proof.theorem), proof.failure, bound_text(proof.search));
  }
  const std::string measure =
      proof.measure.empty() ? "" : fmt::format(" on {}", fmt::join(proof.measure, " + "));
  const std::string lemmas = proof.lemmas.empty() ? ""
                                                  : fmt::format("  lemmas, each proved: {}\n",
                                                                fmt::join(proof.lemmas, " "));
  return fmt::format("{} is proved for all sizes, by induction{}.\n  {}\n{}\n", name, measure,
                     statement_text(*proof.theorem), lemmas);
}

}  // namespace

Status proofs_status(const std::vector<Proof>& proofs) {
  const auto is_refuted = [](const Proof& proof) {
    return proof.search.counterexample.has_value();
  };
  if (std::ranges::any_of(proofs, is_refuted)) {
    return Status::No;
  }
  return std::ranges::all_of(proofs, &Proof::proved) ? Status::Yes : Status::Undecided;
}

std::string proofs_text(const Calculus& calculus, const std::vector<Proof>& proofs,
                        const Replay& replay) {
  std::string text;
  std::set<SortId> sorts;
  std::map<std::string_view, int> totals;
  std::set<const Theorem*> shown;
  std::ranges::transform(proofs, std::inserter(shown, shown.end()), &Proof::theorem);
  for (const Proof& proof : proofs) {
    for (const Finding& lemma : proof.refuted_lemmas) {
      if (!proof.search.counterexample && shown.insert(lemma.theorem).second) {
        text += "The lemma " + brief_refutation_text(finding_json(lemma, replay));
      }
    }
    text += proof_text(proof, replay);
    ++totals[verdict_of(proof)];
    if (proof.proved) {
      sorts.insert(proof.sorts.begin(), proof.sorts.end());
    }
  }
  if (totals["proved"] > 0) {
    text +=
        "Each proof covers every term that meets its premises, with all of these constructors:\n";
    for (const SortId sort : sorts) {
      text += fmt::format("  {}: {}\n", calculus.grammar.sorts[sort].name,
                          fmt::join(constructors_of(calculus.grammar, sort), " "));
    }
    text += "Trusted: Z3, and the translation of rules into formulas.\n\n";
  }
  return text + fmt::format("{} proved, {} refuted, {} undecided\n", totals["proved"],
                            totals["refuted"], totals["undecided"]);
}

Json proof_json(const Calculus& calculus, const Proof& proof, const Replay& replay) {
  Json json = finding_json(proof.search, replay);
  json.erase("unused_rules");
  json.erase("reason");
  json["verdict"] = verdict_of(proof);
  json["statement"] = statement_text(*proof.theorem);
  for (const Finding& lemma : proof.refuted_lemmas) {
    json["refuted_lemmas"].push_back(finding_json(lemma, replay));
  }
  if (proof.proved) {
    json.erase("case");
    json.erase("replay");
    json["measure"] = proof.measure;
    json["lemmas"] = proof.lemmas;
    for (const SortId sort : proof.sorts) {
      json["covers"][calculus.grammar.sorts[sort].name] = constructors_of(calculus.grammar, sort);
    }
  } else if (!proof.search.counterexample) {
    json["reason"] = proof.failure;
  }
  return json;
}

}  // namespace fand
