#include "oracle/reports/proof_report.h"

#include <algorithm>
#include <array>
#include <map>
#include <set>
#include <sstream>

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

std::string attempt_text(const coq::Attempt& attempt) {
  constexpr std::array<std::string_view, 3> kTests{
      "This case could not be tested.",
      "Testing does not refute this case, so a lemma may close it.",
      "Testing refutes this case as it is shown."};
  std::string text = fmt::format("  for Coq: {}\n", attempt.failure);
  for (const coq::StuckCase& stuck : attempt.stuck) {
    text += "\n";
    std::istringstream lines(stuck.text);
    for (std::string line; std::getline(lines, line);) {
      text += "    " + line + "\n";
    }
    text += fmt::format("  {}\n", kTests.at(static_cast<std::size_t>(stuck.tested)));
    text += stuck.file.empty() ? "" : fmt::format("  You can finish it in {}\n", stuck.file);
  }
  return text;
}

Json attempt_json(const coq::Attempt& attempt) {
  constexpr std::array<std::string_view, 3> kTests{"untested", "passed", "refuted"};
  Json json{{"reason", attempt.failure}, {"stuck", Json::array()}};
  for (const coq::StuckCase& stuck : attempt.stuck) {
    json["stuck"].push_back({{"rule", stuck.rule},
                             {"text", stuck.text},
                             {"tested", kTests.at(static_cast<std::size_t>(stuck.tested))},
                             {"file", stuck.file}});
  }
  return json;
}

std::string proof_text(const Proof& proof, const Replay& replay) {
  const std::string& name = proof.theorem->name;
  if (proof.search.counterexample) {
    return refutation_text(proof.search, replay);
  }
  if (!proof.proved) {
    return fmt::format("{} is undecided.\n  {}\n  induction: {}\n  search: {}\n{}\n", name,
                       statement_text(*proof.theorem), proof.failure, bound_text(proof.search),
                       proof.in_coq && !proof.in_coq->is_proved ? attempt_text(*proof.in_coq) : "");
  }
  const std::string measure =
      proof.measure.empty() ? "" : fmt::format(" on {}", fmt::join(proof.measure, " + "));
  const std::string lemmas = proof.lemmas.empty() ? ""
                                                  : fmt::format("  lemmas, each proved: {}\n",
                                                                fmt::join(proof.lemmas, " "));
  if (proof.is_checked_by_coq()) {
    return fmt::format(
        "{} is proved for all sizes{}{}.\n  {}\n{}  Coq has checked it, with no axiom. Trusted: "
        "Coq, and the export of the rules.\n\n",
        name, measure.empty() ? "" : ", by induction", measure, statement_text(*proof.theorem),
        lemmas);
  }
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
  bool has_solver_proofs = false;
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
    if (proof.proved && !proof.is_checked_by_coq()) {
      has_solver_proofs = true;
      sorts.insert(proof.sorts.begin(), proof.sorts.end());
    }
  }
  if (has_solver_proofs) {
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
    json["checked_by"] = proof.is_checked_by_coq() ? "coq" : "z3";
    for (const SortId sort : proof.sorts) {
      json["covers"][calculus.grammar.sorts[sort].name] = constructors_of(calculus.grammar, sort);
    }
  } else if (!proof.search.counterexample) {
    json["reason"] = proof.failure;
    if (proof.in_coq && !proof.in_coq->is_proved) {
      json["coq"] = attempt_json(*proof.in_coq);
    }
  }
  return json;
}

}  // namespace fand
