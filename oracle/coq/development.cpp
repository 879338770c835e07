#include "oracle/coq/development.h"

#include <algorithm>

#include <fmt/format.h>

#include "oracle/coq/proof_text.h"
#include "oracle/coq/structure.h"
#include "oracle/deduction/case_text.h"

namespace fand::coq {
namespace {

using deduction::Lemma;

template <typename Item>
void add_if_new(std::vector<Item>& items, const Item& item) {
  if (std::ranges::count(items, item) == 0) {
    items.push_back(item);
  }
}

File tactics_file(const Names& names, const std::vector<deduction::Inside>& insides) {
  std::string text = comment("What the proofs share.") + "\n\nFrom Coq Require Export Lia.\n" +
                     requirement({"Rules"}) +
                     "\nLtac equations := repeat apply conj; congruence.\nLtac impossible := "
                     "intros; discriminate.\n\n";
  for (const deduction::Inside& inside : insides) {
    text += inductive_text(names, {inside.relation});
  }
  return {"Tactics", text, {"Rules"}};
}

std::vector<std::string> modules_for_a_case() {
  return {"Theorems", "Tactics", "Structure"};
}

// Empty if there is no induction.
std::string subject_of(const logic::Theory& theory, const deduction::Argument& argument) {
  if (!argument.premise) {
    return argument.variable == nullptr ? "" : argument.variable->text;
  }
  const std::size_t relation = argument.statement.premises.facts[*argument.premise].relation;
  return fmt::format("a derivation of `{}`", theory.relations[relation].name);
}

}  // namespace

Development::Development(const spec::Calculus& calculus, DevelopmentOptions options)
    : options_(std::move(options)),
      theory_(calculus),
      names_(theory_),
      files_(exported_files(names_)),
      planner_(theory_, [this](const logic::Clause& guess) {
        return test(guess) == StuckCase::Tested::Refuted;
      }) {
  names_.catch_up();
  files_.push_back(tactics_file(names_, planner_.insides));
  const Structure structure = structure_of(theory_, names_);
  files_.push_back({"Structure", structure.text, {"Substitution", "Rules"}});
  for (const logic::Clause& lemma : structure.lemmas) {
    planner_.add({lemma, Lemma::Use::Backwards, "Structure"}, true);
  }
  if (!options_.folder.empty()) {
    write_project(options_.folder, files_);
  }
}

StuckCase::Tested Development::test(const logic::Clause& clause) const {
  const deduction::Lines lines = deduction::lines_of(theory_, clause);
  return lines.is_whole ? options_.test(lines.text("the-guess", "")) : StuckCase::Tested::No;
}

StuckCase Development::shown(const deduction::Case& which) const {
  logic::Clause clause{{}, {which.stuck.variables}, which.stuck.target};
  std::ranges::transform(which.stuck.hypotheses, std::back_inserter(clause.premises.facts),
                         &deduction::Hypothesis::fact);
  return {which.rule,
          deduction::lines_of(theory_, clause).text(which.rule.empty() ? "stuck" : which.rule, ""),
          test(clause)};
}

// The first few open cases are noted, and each of those gets a file to be finished in.
bool Development::is_finished_by_hand(const std::string& lemma, const deduction::Argument& argument,
                                      Attempt& attempt) {
  constexpr std::size_t kMostShown = 3;
  for (const deduction::Case& each : argument.cases) {
    if (each.script) {
      continue;
    }
    const std::string name = case_name(lemma, argument, each);
    const std::filesystem::path path =
        options_.folder.empty() ? std::filesystem::path() : options_.folder / (name + ".v");
    const std::optional<std::string> text = text_at(path);
    if (text && text->find("Admitted.") == std::string::npos) {
      users_files_.push_back({name, *text, modules_for_a_case()});
    } else if (attempt.stuck.size() < kMostShown) {
      attempt.stuck.emplace_back(shown(each)).file = path;
      if (!path.empty() && !text) {
        write_atomically(path, fmt::format("{}\nLemma {} :\n  {}.\nProof.\nAdmitted.\n",
                                           requirement(modules_for_a_case()), name,
                                           case_statement(names_, each)));
      }
    }
  }
  return attempt.stuck.empty();
}

std::string Development::lemma_for(std::size_t statement, const deduction::Plan& plan) const {
  return names_.statement(statement) + (plan.stronger ? "_strongly_" : "");
}

File Development::proof_file(std::size_t statement, const deduction::Plan& plan) {
  const std::string& name = names_.statement(statement);
  const std::string first = lemma_for(statement, plan);
  std::vector<std::string> needs{"Theorems", "Tactics"};
  std::map<std::size_t, std::string> written;
  ProofWriter writer(names_, [&](std::size_t number) -> std::string {
    const Lemma& lemma = planner_.setting.lemmas[number];
    if (!lemma.module.empty()) {
      add_if_new(needs, lemma.module);
      return lemma.statement.name;
    }
    if (number == plan.stronger) {
      return lemma_for(statement, plan);
    }
    const auto [entry, is_new] =
        written.try_emplace(number, fmt::format("{}_lemma_{}_", name, written.size() + 1));
    if (is_new) {
      writer.add(planner_.arguments.at(number), entry->second);
    }
    return entry->second;
  });
  writer.add(plan.arguments[0], first, [&](const deduction::Case& each) {
    return needs.emplace_back(case_name(first, plan.arguments[0], each));
  });
  if (plan.stronger) {
    writer.add(plan.arguments[1], name);
  }
  // A file that is finished by hand is not imported, so it cannot change what the statement means.
  std::vector<std::string> imported = needs;
  std::string required;
  for (const File& file : users_files_) {
    required += std::erase(imported, file.module) > 0
                    ? fmt::format("From Calculus Require {}.\n", file.module)
                    : "";
  }
  return {"Proof_" + name,
          fmt::format("{0}{1}\n{2}Definition {3}_is_as_stated_ : {3}_statement := {3}.\nPrint "
                      "Assumptions {3}.\n",
                      required, requirement(imported), writer.text(), name),
          needs};
}

std::string Development::complaint_about(const std::string& module) {
  const std::filesystem::path& folder = options_.folder.empty() ? scratch_.path() : options_.folder;
  write_project(folder, files_);
  if (!is_installed()) {
    return "a proof was found, but Coq is not here to check it; install it with `apt install coq`";
  }
  std::vector<File> all = files_;
  logic::append(all, users_files_);
  const auto on_start = [&](const std::string& file) {
    options_.on_progress(fmt::format("Coq is checking {}.v", file));
  };
  return check(folder, all, {module}, options_.jobs, on_start).at(module).complaint;
}

void Development::prove(std::size_t statement, const std::vector<std::size_t>& hints,
                        Attempt& attempt) {
  const logic::Statement& own = theory_.statements[statement];
  if (!own.left_out.empty()) {
    attempt.failure = "it cannot be said in Coq: " + own.left_out;
    return;
  }
  options_.on_progress(fmt::format("searching for a proof of {}", own.clause.name));
  const deduction::Plan plan = planner_.plan(own.clause, hints, own.theorem->measure);
  const std::string subject = subject_of(theory_, plan.arguments[0]);
  if (!is_finished_by_hand(lemma_for(statement, plan), plan.arguments[0], attempt)) {
    attempt.failure = subject.empty()
                          ? "no induction helps"
                          : fmt::format("induction on {} leaves {} of {} cases", subject,
                                        plan.open(), plan.arguments[0].cases.size());
    return;
  }
  const std::string module = files_.emplace_back(proof_file(statement, plan)).module;
  attempt.failure = complaint_about(module);
  if (!attempt.failure.empty()) {
    return;
  }
  logic::Clause lemma = own.clause;
  lemma.name = names_.statement(statement);
  lemmas_[own.theorem].push_back(planner_.add({lemma, Lemma::Use::Both, module}, false));
  if (!subject.empty()) {
    add_if_new(attempt.subjects, subject);
  }
  for (const logic::Expr& variable : lemma.premises.variables) {
    if (variable->sort != kNoSort && !theory_.calculus.grammar.sorts[variable->sort].leaf) {
      add_if_new(attempt.sorts, variable->sort);
    }
  }
}

// While a theorem is being proved it stands as not proved, so no proof can rest on itself.
const Attempt& Development::prove(const spec::Theorem& theorem) {
  const auto [entry, is_new] =
      attempts_.try_emplace(&theorem, Attempt{.failure = "it would rest on itself"});
  if (!is_new) {
    return entry->second;
  }
  Attempt attempt;
  std::vector<std::size_t> hints;
  std::string missing;
  for (const spec::Theorem& lemma : theory_.calculus.theorems) {
    if (std::ranges::count(theorem.lemmas, lemma.name) == 0) {
      continue;
    }
    if (prove(lemma).is_proved) {
      logic::append(hints, lemmas_.at(&lemma));
      attempt.lemmas.push_back(lemma.name);
    } else if (missing.empty()) {
      missing = fmt::format("; its lemma {} is not proved in Coq", lemma.name);
    }
  }
  for (std::size_t statement = 0; statement < theory_.statements.size() && attempt.failure.empty();
       ++statement) {
    if (theory_.statements[statement].theorem == &theorem) {
      prove(statement, hints, attempt);
    }
  }
  attempt.is_proved = lemmas_[&theorem].size() == theorem.parts.size();
  attempt.failure += attempt.is_proved ? "" : missing;
  return entry->second = std::move(attempt);
}

}  // namespace fand::coq
