#include "oracle/smt/induction.h"

#include <algorithm>
#include <climits>
#include <utility>

#include <fmt/format.h>

#include "checker/base/text.h"
#include "oracle/smt/encoder.h"
#include "oracle/smt/triggers.h"
#include "oracle/smt/z3_process.h"

namespace fand {
namespace {

using Cases = std::vector<std::pair<std::string, z3::expr>>;

constexpr int kDeepestUnfolding = 2;
constexpr unsigned kRestarts = 2;
// Instances of quantified facts for a query that is expected to have no proof, and so no end.
constexpr unsigned kFewInstances = 2000;

// A proposition over constants of its own.
struct Instance {
  Exprs variables;  // With those for the premises' outputs.
  std::vector<SortId> sorts;
  Exprs premises;
  z3::expr conclusion;
  std::vector<Encoder::Atom> atoms;  // The premises', and then the conclusions'.
  std::size_t premise_atoms = 0;
};

// Empty if formulas can stand for the proposition, and else why not.
std::string obstacle(RuleProperties& properties, const Proposition& proposition) {
  const std::vector<bool> below = spec::judgments_below(properties.calculus, *proposition.lines);
  for (std::size_t id = 0; id < below.size(); ++id) {
    if (below[id] && !properties.is_decided(id)) {
      return fmt::format(
          "a goal of `{}` may depend on its own negation, or on the order of answers in a cycle",
          properties.calculus.judgments[id].name);
    }
  }
  return read_proposition(properties, proposition).is_exact
             ? ""
             : "its statement uses substitution, a binder or a new name, which proofs cannot";
}

Instance instantiate(Theory& theory, const Proposition& proposition, bool quantified) {
  Instance instance{.conclusion = theory.context.bool_val(true)};
  for (const Proposition::Variable& variable : proposition.variables) {
    instance.variables.push_back(theory.constant(variable.name, variable.sort, quantified));
    instance.sorts.push_back(variable.sort);
  }
  const RuleReading reading = read_proposition(theory.properties, proposition);
  Encoder encoder(theory, *proposition.lines, reading, quantified);
  encoder.bind(instance.variables);
  encoder.add_premises(0, proposition.premise_count);
  instance.premises = std::exchange(encoder.conditions, {});
  instance.premise_atoms = encoder.atoms.size();
  instance.variables.insert(instance.variables.end(), encoder.outputs.begin(),
                            encoder.outputs.end());
  instance.sorts.insert(instance.sorts.end(), encoder.output_sorts.begin(),
                        encoder.output_sorts.end());
  encoder.outputs.clear();
  encoder.quantified = true;
  encoder.add_premises(proposition.premise_count, proposition.lines->premises.size());
  instance.conclusion = exists(encoder.outputs, all_of(theory.context, encoder.conditions));
  instance.atoms = encoder.atoms;
  return instance;
}

class InductionStep {
 public:
  InductionStep(RuleProperties& properties, const Proposition& proposition,
                const InductionOptions& options)
      : theory_(context_, properties), proposition_(proposition), options_(options) {}

  // Empty if the step holds, and else why not.
  std::string run(const std::vector<std::size_t>& measure,
                  const std::vector<const Proposition*>& lemmas, int depth) {
    const Instance own = instantiate(theory_, proposition_, false);
    // Of each sort, some name is free in none of the finitely many terms; let that be the opening
    // one.
    const Grammar& grammar = theory_.calculus.grammar;
    for (std::size_t i = 0; i < own.variables.size(); ++i) {
      for (const SortId names : grammar.sorts_within(own.sorts[i])) {
        if (grammar.sorts[names].leaf == kName) {
          facts_.push_back(!theory_.occurs(names, theory_.datatypes.opening_name(), own.sorts[i],
                                           own.variables[i]));
        }
      }
    }
    assume_smaller(own, measure);
    for (const Proposition* lemma : lemmas) {
      assume(instantiate(theory_, *lemma, true), context_.bool_val(true));
    }
    std::ranges::copy(theory_.unfold(depth), std::back_inserter(facts_));
    std::ranges::copy(own.premises, std::back_inserter(facts_));

    const std::string name = fmt::format("{}.unfold{}", proposition_.lines->name, depth);
    if (check_with_restarts(name, !own.conclusion) == z3::unsat) {
      return check(name + ".assumptions", context_.bool_val(true), kFewInstances) == z3::unsat
                 ? "its premises and assumptions contradict each other, so the step proves nothing"
                 : "";
    }
    if (ran_out_) {
      gave_up = true;
      return fmt::format("Z3 did not finish the induction step within `--timeout {}`",
                         options_.timeout);
    }
    // Only the last attempt's failure is reported, so only that one is traced to a case.
    if (depth == kDeepestUnfolding) {
      for (const auto& [case_name, applies] : cases_of(own)) {
        if (check(fmt::format("{}.{}", name, case_name), applies && !own.conclusion) != z3::unsat) {
          return "the induction step fails in the case of " + case_name;
        }
      }
    }
    return "the induction step fails";
  }

  [[nodiscard]] std::vector<SortId> sorts() const { return theory_.datatypes.declared(); }

  bool gave_up = false;

 private:
  void assume(const Instance& any, const z3::expr& guard) {
    const z3::expr body = z3::implies(guard && all_of(context_, any.premises), any.conclusion);
    facts_.push_back(
        for_all(any.variables, body, choose_triggers(any.variables, any.premises, any.conclusion)));
  }

  // The hypothesis is only assumed where the measure is less, so a measure that does not decrease
  // gives nothing.
  void assume_smaller(const Instance& own, const std::vector<std::size_t>& measure) {
    const Instance any = instantiate(theory_, proposition_, true);
    const auto size = [&](const Instance& instance) {
      z3::expr total = context_.int_val(0);
      for (const std::size_t variable : measure) {
        total = total + theory_.size(instance.sorts[variable], instance.variables[variable]);
      }
      return total;
    };
    const auto height = [&](const Instance& instance) {
      z3::expr total = context_.int_val(0);
      for (const Encoder::Atom& atom : std::span(instance.atoms).first(instance.premise_atoms)) {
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
    const auto richest = std::ranges::max_element(premises, {}, [&](const Encoder::Atom& atom) {
      const spec::Judgment& judgment = theory_.calculus.judgments[atom.judgment];
      return std::pair(judgment.edited, judgment.rules.size());
    });
    Cases cases;
    if (richest != premises.end()) {
      cases = theory_.cases(richest->judgment, richest->demand, richest->arguments);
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

  // The work that a proof takes varies tenfold with Z3's seed.
  z3::check_result check_with_restarts(const std::string& name, const z3::expr& extra) {
    z3::check_result result = check(name, extra);
    for (unsigned seed = 1; ran_out_ && seed <= kRestarts; ++seed) {
      result = check(name, extra, UINT_MAX, seed);
    }
    return result;
  }

  z3::check_result check(const std::string& name, const z3::expr& extra,
                         unsigned instances = UINT_MAX, unsigned seed = 0) {
    const double timeout = seed == 0 ? options_.timeout : options_.timeout / kRestarts;
    z3::solver solver(context_, z3::solver::simple());
    z3::params parameters(context_);
    // Quantifiers are instantiated by their triggers alone, so a false step ends at once in
    // `unknown`.
    parameters.set("auto_config", false);
    parameters.set("mbqi", false);
    parameters.set("qi.max_instances", instances);
    parameters.set("random_seed", seed);
    solver.set(parameters);
    solver.add(to_vector(context_, facts_));
    solver.add(extra);
    const std::string text = options_.save ? solver.to_smt2() : "";
    const z3::check_result result = check_within(solver, timeout);
    ran_out_ = result == z3::unknown && has_run_out(solver);
    if (options_.save) {
      options_.save(
          name, fmt::format("; {}. The answer was `{}`.\n(set-option :auto_config false)\n"
                            "(set-option :smt.mbqi false)\n(set-option :smt.qi.max_instances {})\n"
                            "(set-option :smt.random_seed {})\n(set-option :rlimit {})\n{}",
                            name, result == z3::unsat ? "unsat" : "not unsat", instances, seed,
                            work_for(timeout), text));
    }
    return result;
  }

  z3::context context_;
  Theory theory_;
  const Proposition& proposition_;
  const InductionOptions& options_;
  Exprs facts_;
  bool ran_out_ = false;
};

// The reply is the failure, whether Z3 gave up, the sorts, and then each query's name and text.
Z3Process::Message try_step(RuleProperties& properties, const Proposition& proposition,
                            const std::vector<std::size_t>& measure,
                            const std::vector<const Proposition*>& lemmas, InductionOptions options,
                            int depth) {
  Z3Process::Message reply(3);
  if (options.save) {
    options.save = [&](const std::string& name, const std::string& text) {
      reply.insert(reply.end(), {name, text});
    };
  }
  InductionStep step(properties, proposition, options);
  const std::string failure = step.run(measure, lemmas, depth);
  reply[0] = failure;
  reply[1] = step.gave_up ? "gave up" : "";
  reply[2] = fmt::format("{}", fmt::join(step.sorts(), " "));
  return reply;
}

void take_reply(const Z3Process::Message& reply, const InductionOptions& options,
                InductionResult& result) {
  result.failure = reply[0];
  result.proved = reply[0].empty();
  result.gave_up = !result.proved && (result.gave_up || !reply[1].empty());
  result.sorts.clear();
  for (const std::string_view sort : split_words(reply[2])) {
    result.sorts.push_back(static_cast<SortId>(parse_integer(sort).value_or(0)));
  }
  for (std::size_t query = 3; query < reply.size(); query += 2) {
    options.save(reply[query], reply[query + 1]);
  }
}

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
  RuleProperties properties(calculus);
  result.failure = obstacle(properties, proposition);
  if (!result.failure.empty()) {
    return result;
  }
  Z3Process z3([&](const Z3Process::Message& depth) {
    return try_step(properties, proposition, measured, lemmas, options, std::stoi(depth[0]));
  });
  for (int depth = 1; depth <= kDeepestUnfolding && !result.proved; ++depth) {
    const auto reply = z3.ask({std::to_string(depth)});
    if (const std::string* reason = std::get_if<std::string>(&reply)) {
      result.failure = *reason;
      result.gave_up = true;
    } else {
      take_reply(std::get<Z3Process::Message>(reply), options, result);
    }
  }
  return result;
}

}  // namespace fand
