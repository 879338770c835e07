#include "tests/laws/laws.h"

#include <algorithm>

#include <fmt/format.h>

#include "checker/base/deep_stack.h"
#include "checker/kernel/bridge.h"
#include "checker/kernel/proof.h"
#include "checker/loader/loader.h"
#include "checker/notation/printer.h"
#include "checker/output/diagnostic_text.h"
#include "checker/programs/inquiry.h"
#include "checker/programs/replay.h"
#include "generators/enumeration/exhaustive.h"
#include "oracle/smt/induction.h"
#include "tests/laws/axioms.h"
#include "tests/laws/common.h"
#include "tests/laws/edits.h"
#include "tests/laws/paper_notation.h"
#include "tests/laws/random_calculus.h"
#include "tests/laws/random_grammar.h"
#include "tests/laws/random_terms.h"
#include "tests/laws/unification.h"

namespace fand::test {
namespace {

constexpr std::uint64_t kEngineSteps = 100;
constexpr Limits kKernelLimits{.steps = 3000};
constexpr std::size_t kMostAnswers = 12;
constexpr int kGoalsPerRule = 6;

Calculus loaded(const RandomCalculus& made) {
  return load_calculus(RuleFile{"random", "random", decode_source("random", made.text), ""});
}

struct Question {
  JudgmentId judgment = 0;
  std::vector<Term> inputs;
  PlaceSet demand = 0;  // The outputs that are compared.
};

class Trials {
 public:
  Trials(const RandomCalculus& made, Random& random, LawReport& report)
      : intended_(made.intended),
        calculus_(loaded(made)),
        random_(random),
        counts_(report.counts),
        store_(calculus_.grammar, {.steps = 200'000}),
        terms_(store_, random),
        solver_(calculus_, store_, {.steps = 20 * kEngineSteps}) {}

  void check(Law law) {
    if (law == Law::Printing) {
      check_printing();
    } else if (law == Law::Axioms) {
      check_solver();
    }
    for (const spec::Judgment& judgment : intended_.judgments) {
      for (std::size_t goal = 0; law != Law::Axioms && goal < kGoalsPerRule * judgment.rules.size();
           ++goal) {
        const spec::Rule& rule = *judgment.rules[goal % judgment.rules.size()];
        const auto all = static_cast<PlaceSet>((1U << judgment.outputs.size()) - 1);
        const Question question{
            rule.conclusion.judgment, terms_.inputs_for(rule),
            static_cast<PlaceSet>(all & (random_.chance(60) ? all : random_.below(4)))};
        ++counts_[if_decided([&] { return ask(law, question); }) ? "goals" : "goals given up"];
      }
    }
    if (law == Law::Agreement) {
      check_theorem();
    }
  }

 private:
  bool ask(Law law, const Question& question) {
    try {
      // The table is mostly kept, since an answer must not depend on what was asked before.
      if (solver_.steps() > 10 * kEngineSteps) {
        solver_.clear();
      }
      if (law == Law::Agreement) {
        check_agreement(question);
      } else if (law == Law::Renaming) {
        check_renaming(question);
      } else if (const Answer* answer = solver_.solve(question.judgment, question.inputs)) {
        check_derivation(law, *answer);
      }
      return true;
    } catch (const Error&) {
      solver_.clear();
      store_.clear();
      throw;
    }
  }

  [[noreturn]] void fail(const Question& question, const std::string& what) {
    Printer printer(calculus_.grammar, {.one_scope = true});
    const Statement statement{
        .judgment = question.judgment,
        .inputs = question.inputs,
        .outputs =
            std::vector(calculus_.judgments[question.judgment].outputs.size(), store_.hole("?"))};
    throw Violation{fmt::format("{}, on `{}` with demand {}", what,
                                print(calculus_, statement, printer), question.demand)};
  }

  using Answers = std::vector<kernel::Statement>;

  static void add_answer(Answers& answers, kernel::Terms inputs, kernel::Terms outputs,
                         PlaceSet demand) {
    for (std::size_t place = 0; place < outputs.size(); ++place) {
      outputs[place] = has_place(demand, place) ? outputs[place] : nullptr;
    }
    answers.push_back({.inputs = std::move(inputs), .outputs = std::move(outputs)});
    if (answers.size() > kMostAnswers) {
      throw_step_limit("listing answers", kMostAnswers);
    }
  }

  Answers by_engine(const Question& question, kernel::Universe& universe) {
    Answers answers;
    for (const Answer* answer =
             solver_.first(solver_.goal(question.judgment, question.inputs, question.demand));
         answer != nullptr; answer = solver_.next(*answer)) {
      kernel::Bridge bridge(universe, store_);
      add_answer(answers, bridge.to_kernel(question.inputs), bridge.to_kernel(answer->outputs()),
                 question.demand);
    }
    return answers;
  }

  static bool are_same(const Answers& left, const Answers& right, kernel::Universe& universe) {
    const auto includes = [&](const Answers& some, const Answers& others) {
      return std::ranges::all_of(others, [&](const kernel::Statement& other) {
        return std::ranges::any_of(
            some, [&](const kernel::Statement& one) { return agrees(universe, one, other); });
      });
    };
    return includes(left, right) && includes(right, left);
  }

  void check_agreement(const Question& question) {
    kernel::Search search(intended_, kKernelLimits);
    const Answers ours = by_engine(question, search.universe);
    const kernel::Terms inputs = kernel::Bridge(search.universe, store_).to_kernel(question.inputs);
    Answers theirs;
    search.solve(question.judgment, inputs, [&](const kernel::Terms& outputs) {
      add_answer(theirs, inputs, outputs, question.demand);
      return question.demand == 0;
    });
    if (!are_same(ours, theirs, search.universe)) {
      fail(question, fmt::format("the engine's {} answers are not the kernel's {}", ours.size(),
                                 theirs.size()));
    }
    counts_["goals that hold"] += ours.empty() ? 0 : 1;
    counts_["goals after a cycle"] += solver_.has_met_cycle() ? 1 : 0;
    counts_["goals with new names"] +=
        std::ranges::any_of(theirs,
                            [&](const kernel::Statement& answer) {
                              return std::ranges::any_of(answer.outputs, [&](kernel::Term output) {
                                return output != nullptr &&
                                       output->newest > kernel::newest_name(inputs);
                              });
                            })
            ? 1
            : 0;
  }

  void check_theorem() {
    const Proposition& claim = calculus_.theorems.at(0).parts.at(0);
    for (int trial = 0; trial < 2 * kGoalsPerRule; ++trial) {
      solver_.clear();
      store_.clear();
      std::vector<Term> values(claim.variables.size());
      std::ranges::transform(claim.variables, values.begin(), [&](const auto& variable) {
        return terms_.term(variable.sort, random_.between(0, 2));
      });
      const auto tried = if_decided([&] { return solver_.try_out(claim, values, kMostAnswers); });
      const std::optional<bool> holds = holds_by_kernel(claim, values);
      if (tried && holds && tried->instances < kMostAnswers) {
        ++counts_["cases of theorems"];
        if (*holds == tried->counterexample.has_value()) {
          throw Violation{"the engine and the kernel differ on the theorem, for " +
                          text_of(values)};
        }
      }
    }
  }

  std::optional<bool> holds_by_kernel(const Proposition& claim, Terms values) {
    return if_decided([&] {
      kernel::Search search(calculus_, kKernelLimits);
      return search.holds(claim, kernel::Bridge(search.universe, store_).to_kernel(values));
    });
  }

  [[nodiscard]] std::string text_of(Terms terms) const {
    Printer printer(calculus_.grammar, {.one_scope = true});
    std::string text;
    std::ranges::for_each(terms, [&](Term term) { text += printer.print(term) + " ; "; });
    return text;
  }

  void check_renaming(const Question& question) {
    Question renamed = question;
    for (Term& input : renamed.inputs) {
      input = terms_.with_binders_renamed(input);
    }
    kernel::Universe universe(calculus_.grammar, kKernelLimits);
    const Answers answers = by_engine(question, universe);
    if (!are_same(answers, by_engine(renamed, universe), universe)) {
      fail(question, "renaming the binders changes the answers");
    }
    counts_["renamed goals that hold"] +=
        !answers.empty() && renamed.inputs != question.inputs ? 1 : 0;
  }

  [[nodiscard]] std::string structure_of(Term term) const {
    if (term->is_leaf()) {
      return fmt::format("{}#{}", term->text(), term->number());
    }
    std::string text = "(" + store_.production(term).name;
    std::ranges::for_each(term->children(), [&](Term child) { text += " " + structure_of(child); });
    return text + ")";
  }

  void check_printing() {
    constexpr int kTermsPerCalculus = 40;
    for (int trial = 0; trial < kTermsPerCalculus; ++trial) {
      const SortId sort = random_.pick({kTerms, kTerms, kTerms, kTerms, kTypes, kContexts});
      const Term term = terms_.term(sort, random_.between(1, 4));
      const std::string text = print(calculus_.grammar, term);
      kernel::Universe universe(calculus_.grammar, {});
      kernel::Renaming renaming;
      try {
        const Term read =
            read_places(calculus_, store_, decode_source("printed", text), {{"", sort}}).at(0);
        if (!universe.are_alike(kernel::Bridge(universe, store_).to_kernel(term),
                                kernel::Bridge(universe, store_).to_kernel(read), renaming)) {
          throw Violation{fmt::format("`{}` is {}, and reads back as {}", text, structure_of(term),
                                      structure_of(read))};
        }
      } catch (const Error& error) {
        throw Violation{fmt::format("`{}` cannot be read: {}", text, error.what())};
      }
      ++counts_["terms"];
    }
  }

  // Empty if it verifies, and else why not.
  std::string objection_to(const Json& document) {
    try {
      replay_derivations(calculus_, document, {.steps = 20 * kKernelLimits.steps});
      return "";
    } catch (const Error& error) {
      if (error.diagnostic.status == Status::Undecided) {
        throw;
      }
      return diagnostic_text(error.diagnostic);
    }
  }

  void check_derivation(Law law, const Answer& answer) {
    constexpr std::size_t kMostBytes = 20'000;
    constexpr int kEdits = 8;
    Derivations derivations(solver_);
    const std::vector roots{derivations.add(answer)};
    const Json document = derivations_json(derivations, roots, kMostBytes);
    const Abridging abridging{.above_bytes = 0, .most_nodes = 1 + random_.below(8)};
    for (const Json& form :
         {document, compact_derivations_json(derivations, roots, kMostBytes, abridging)}) {
      if (const std::string objection = objection_to(form); !objection.empty()) {
        throw Violation{
            fmt::format("the engine's derivation is refused:\n{}{}", objection, form.dump(1))};
      }
    }
    ++counts_["derivations"];
    for (int edit = 0; law == Law::Editing && edit < kEdits; ++edit) {
      const Json edited = with_random_edit(document, random_);
      if (edited == document) {
        continue;
      }
      const bool verifies = objection_to(edited).empty();
      ++counts_[verifies ? "edits that verify" : "edits refused"];
      if (const std::string line = verifies ? first_false_line(calculus_, edited) : "";
          !line.empty()) {
        throw Violation{
            fmt::format("`{}` is false, in a derivation that verifies:\n{}", line, edited.dump(1))};
      }
    }
  }

  void check_solver() {
    constexpr std::size_t kTuples = 40;
    constexpr std::uint64_t kCases = 300;
    const AxiomCheck axioms = check_axioms(calculus_, random_, kTuples);
    counts_["instances of axioms"] += axioms.instances;
    if (!axioms.falsehood.empty()) {
      throw Violation{"an axiom is false: " + axioms.falsehood};
    }
    const Proposition& claim = calculus_.theorems.at(0).parts.at(0);
    const InductionResult result = prove_by_induction(calculus_, claim, {}, {}, {.timeout = 0.1});
    ++counts_[result.proved    ? "theorems proved"
              : result.gave_up ? "proofs given up"
                               : "theorems not proved"];
    if (result.failure.starts_with("Z3 was ended") || result.failure.starts_with("Z3 ended")) {
      throw Violation{result.failure};
    }
    std::vector<SortId> sorts(claim.variables.size());
    std::ranges::transform(claim.variables, sorts.begin(), &Proposition::Variable::sort);
    ExhaustiveEnumerator cases(Vocabulary(calculus_, store_), sorts, sample_for(calculus_, claim));
    for (std::uint64_t index = 0; result.proved && index < kCases; ++index) {
      store_.clear();
      const std::optional<std::vector<Term>> values = cases.tuple(index);
      if (values && holds_by_kernel(claim, *values) == false) {
        throw Violation{"the theorem is proved, and false for " + text_of(*values)};
      }
    }
  }

  const spec::Calculus& intended_;
  Calculus calculus_;
  Random& random_;
  std::map<std::string, std::uint64_t>& counts_;
  Store store_;
  RandomTerms terms_;
  Solver solver_;
};

}  // namespace

LawReport check_law(Law law, std::uint64_t first, std::uint64_t last) {
  LawReport report;
  on_deep_stack([&] {
    for (std::uint64_t seed = first; seed < last && report.violation.empty(); ++seed) {
      Random random(seed);
      RandomCalculus made = law == Law::Notation ? RandomCalculus() : random_calculus(random);
      const auto note = [&](const std::string& what) {
        report.violation =
            fmt::format("{}\nin the calculus with seed {}:\n{}", what, seed, made.text);
      };
      try {
        if (law == Law::Notation) {
          check_paper_notation(random, report, made.text);
        } else if (law == Law::Unification) {
          check_unification(loaded(made), random, report);
        } else {
          Trials(made, random, report).check(law);
        }
        ++report.counts["calculi"];
      } catch (const Violation& violation) {
        note(violation.text);
      } catch (const Error& error) {
        note(diagnostic_text(error.diagnostic));
      }
    }
  });
  return report;
}

}  // namespace fand::test
