#include "oracle/solver/induction.h"

#include <algorithm>
#include <climits>
#include <utility>

#include <fmt/core.h>

#include "oracle/solver/clause.h"
#include "oracle/solver/triggers.h"

namespace fand {
namespace {

using Cases = std::vector<std::pair<std::string, z3::expr>>;

constexpr int kDeepestUnfolding = 2;
// Instances of quantified facts for a query that is expected to have no proof, and so no end.
constexpr unsigned kFewInstances = 2000;

// A proposition over constants of its own.
struct Instance {
  Exprs variables;  // With those for the premises' outputs.
  std::vector<SortId> sorts;
  Exprs premises;
  z3::expr conclusion;
  std::vector<Clause::Atom> atoms;  // The premises', and then the conclusions'.
  std::size_t premise_atoms = 0;
};

std::optional<Instance> instantiate(Theory& theory, const Proposition& proposition,
                                    bool quantified) {
  Instance instance{.conclusion = theory.context.bool_val(true)};
  for (const Proposition::Variable& variable : proposition.variables) {
    instance.variables.push_back(theory.constant(variable.name, variable.sort, quantified));
    instance.sorts.push_back(variable.sort);
  }
  Clause clause(theory, proposition.rule, 0, quantified);
  clause.exact = !opens_binders(proposition.rule);
  clause.match_inputs(instance.variables);
  clause.add_steps(0, proposition.premise_steps);
  instance.premises = std::exchange(clause.conditions, {});
  instance.premise_atoms = clause.atoms.size();
  instance.variables.insert(instance.variables.end(), clause.outputs.begin(), clause.outputs.end());
  instance.sorts.insert(instance.sorts.end(), clause.output_sorts.begin(),
                        clause.output_sorts.end());
  clause.outputs.clear();
  clause.quantified = true;
  clause.add_steps(proposition.premise_steps, proposition.rule.steps.size());
  instance.conclusion = exists(clause.outputs, all_of(theory.context, clause.conditions));
  instance.atoms = clause.atoms;
  return clause.exact ? std::optional(std::move(instance)) : std::nullopt;
}

class InductionStep {
 public:
  InductionStep(const Calculus& calculus, const Proposition& proposition,
                const InductionOptions& options)
      : theory_(context_, calculus), proposition_(proposition), options_(options) {}

  // Empty if the step holds, and else why not.
  std::string run(const std::vector<std::size_t>& measure,
                  const std::vector<const Proposition*>& lemmas, int depth) {
    const std::optional<Instance> own = instantiate(theory_, proposition_, false);
    if (!own) {
      return "its statement uses substitution or looks under a binder, which proofs cannot";
    }
    // Some name is free in none of the finitely many terms; let that be the opening one.
    for (std::size_t i = 0; i < own->variables.size(); ++i) {
      facts_.push_back(
          !theory_.occurs(theory_.datatypes.opening_name(), own->sorts[i], own->variables[i]));
    }
    assume_smaller(*own, measure);
    for (const Proposition* lemma : lemmas) {
      if (const std::optional<Instance> any = instantiate(theory_, *lemma, true)) {
        assume(*any, context_.bool_val(true));
      }
    }
    std::ranges::copy(theory_.unfold(depth), std::back_inserter(facts_));
    std::ranges::copy(own->premises, std::back_inserter(facts_));

    const std::string name = fmt::format("{}.unfold{}", proposition_.rule.name, depth);
    if (check(name, !own->conclusion) == z3::unsat) {
      return check(name + ".assumptions", context_.bool_val(true), kFewInstances) == z3::unsat
                 ? "its premises and assumptions contradict each other, so the step proves nothing"
                 : "";
    }
    if (timed_out_) {
      return fmt::format("Z3 did not finish the induction step in {} s", options_.timeout);
    }
    // Only the last attempt's failure is reported, so only that one is traced to a case.
    if (depth == kDeepestUnfolding) {
      for (const auto& [case_name, applies] : cases_of(*own)) {
        if (check(fmt::format("{}.{}", name, case_name), applies && !own->conclusion) !=
            z3::unsat) {
          return "the induction step fails in the case of " + case_name;
        }
      }
    }
    return "the induction step fails";
  }

  [[nodiscard]] std::vector<SortId> sorts() const { return theory_.datatypes.declared(); }

 private:
  void assume(const Instance& any, const z3::expr& guard) {
    const z3::expr body = z3::implies(guard && all_of(context_, any.premises), any.conclusion);
    facts_.push_back(
        for_all(any.variables, body, choose_triggers(any.variables, any.premises, any.conclusion)));
  }

  // The hypothesis is only assumed where the measure is less, so a measure that does not decrease
  // gives nothing.
  void assume_smaller(const Instance& own, const std::vector<std::size_t>& measure) {
    const Instance any = instantiate(theory_, proposition_, true).value();
    const auto size = [&](const Instance& instance) {
      z3::expr total = context_.int_val(0);
      for (const std::size_t variable : measure) {
        total = total + theory_.size(instance.sorts[variable], instance.variables[variable]);
      }
      return total;
    };
    const auto height = [&](const Instance& instance) {
      z3::expr total = context_.int_val(0);
      for (const Clause::Atom& atom : std::span(instance.atoms).first(instance.premise_atoms)) {
        total = total + theory_.height(atom.formula).value_or(context_.int_val(0));
      }
      return total;
    };
    assume(any, size(any) < size(own) || (size(any) == size(own) && height(any) < height(own)));
  }

  // For a report: by the rules of a premise, preferably an edited one or else the one with the
  // most; failing that, by a variable's constructors.
  Cases cases_of(const Instance& own) {
    const auto premises = std::span(own.atoms).first(own.premise_atoms);
    const auto richest = std::ranges::max_element(premises, {}, [&](const Clause::Atom& atom) {
      const Judgment& judgment = theory_.calculus.judgments[atom.step->judgment];
      return std::pair(judgment.edited, judgment.rules.size());
    });
    Cases cases;
    if (richest != premises.end()) {
      cases = theory_.cases(richest->step->judgment, richest->step->demand[0], richest->arguments);
      std::ranges::for_each(cases, [](auto& each) { each.first = "rule " + each.first; });
      return cases;
    }
    for (std::size_t i = 0; i < own.variables.size() && cases.empty(); ++i) {
      if (theory_.calculus.grammar.sorts[own.sorts[i]].empty) {
        continue;  // A context.
      }
      for (const ConstructorId id : theory_.datatypes.constructors(own.sorts[i])) {
        cases.emplace_back("constructor " + theory_.calculus.grammar.productions[id].name,
                           theory_.datatypes.constructor(id)->test(own.variables[i]));
      }
    }
    return cases;
  }

  z3::check_result check(const std::string& name, const z3::expr& extra,
                         unsigned instances = UINT_MAX) {
    const unsigned milliseconds = timeout_milliseconds(options_.timeout);
    z3::solver solver(context_, z3::solver::simple());
    z3::params parameters(context_);
    parameters.set("ctrl_c", false);
    // Quantifiers are instantiated by their triggers alone, so a false step ends at once in
    // `unknown`.
    parameters.set("auto_config", false);
    parameters.set("mbqi", false);
    parameters.set("qi.max_instances", instances);
    parameters.set("timeout", milliseconds);
    solver.set(parameters);
    solver.add(to_vector(context_, facts_));
    solver.add(extra);
    const std::string text = options_.save ? solver.to_smt2() : "";
    const z3::check_result result = solver.check();
    const std::string reason = result == z3::unknown ? solver.reason_unknown() : "";
    timed_out_ = reason == "timeout" || reason == "canceled";
    if (options_.save) {
      options_.save(
          name, fmt::format("; {}. The answer was `{}`.\n(set-option :auto_config false)\n"
                            "(set-option :smt.mbqi false)\n(set-option :smt.qi.max_instances {})\n"
                            "(set-option :timeout {})\n{}",
                            name, result == z3::unsat ? "unsat" : "not unsat", instances,
                            milliseconds, text));
    }
    return result;
  }

  z3::context context_;
  Theory theory_;
  const Proposition& proposition_;
  const InductionOptions& options_;
  Exprs facts_;
  bool timed_out_ = false;
};

}  // namespace

InductionResult prove_by_induction(const Calculus& calculus, const Proposition& proposition,
                                   const std::vector<std::string>& measure,
                                   const std::vector<const Proposition*>& lemmas,
                                   const InductionOptions& options) {
  InductionResult result;
  std::vector<std::size_t> measured;
  for (std::size_t i = 0; i < proposition.variables.size(); ++i) {
    const Proposition::Variable& variable = proposition.variables[i];
    const Sort& sort = calculus.grammar.sorts[variable.sort];
    if (measure.empty() ? !sort.empty && !sort.leaf
                        : std::ranges::count(measure, variable.name) > 0) {
      measured.push_back(i);
      result.measure.push_back(variable.name);
    }
  }
  for (int depth = 1; depth <= kDeepestUnfolding && !result.proved; ++depth) {
    try {
      InductionStep step(calculus, proposition, options);
      result.failure = step.run(measured, lemmas, depth);
      result.proved = result.failure.empty();
      result.sorts = step.sorts();
    } catch (const z3::exception& error) {
      result.failure = fmt::format("Z3 refused the query: {}", error.msg());
    }
  }
  return result;
}

}  // namespace fand
