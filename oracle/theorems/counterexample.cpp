#include "oracle/theorems/counterexample.h"

#include <algorithm>

#include <fmt/format.h>

#include "checker/base/text.h"
#include "checker/notation/tree.h"
#include "checker/output/derivation_text.h"

namespace fand {
namespace {

constexpr std::size_t kMostDerivationBytes = std::size_t{4} << 20;

// If the conclusions unify, no one of them is to blame, unless there is just one.
bool blames_one_step(const Proposition& proposition) {
  return !proposition.conclusions_unify ||
         proposition.premise_steps + 1 == proposition.rule.steps.size();
}

std::string conclusions_text(const Proposition& proposition) {
  std::vector<std::string> lines;
  for (const spec::Formula& line : proposition.conclusions()) {
    if (std::string text = single_spaced(line.origin.text());
        lines.empty() || lines.back() != text) {
      lines.push_back(std::move(text));
    }
  }
  return fmt::format("{}", fmt::join(lines, "   "));
}

std::vector<Derivations::NodeId> add_derivations(Solver& solver, const Proposition& tried,
                                                 const Trial& trial, Derivations& derivations) {
  const Attempt& attempt = trial.counterexample.value();
  std::vector<Derivations::NodeId> roots;
  for (const unification::Proof* premise : trial.premises) {
    const Derivations::NodeId id = derivations.add(*premise);
    if (derivations[id].statement.kind == Step::Kind::Judge && !derivations[id].statement.negated) {
      derivations.append(roots, id);
    }
  }
  for (std::size_t index = 0; index < attempt.step; ++index) {
    const Step& step = attempt.rule->steps[index];
    if (attempt.premises[index] != nullptr && attempt.rule->shows(step)) {
      derivations.append(roots, derivations.add(*attempt.premises[index]));
    }
  }
  if (const Step& failed = attempt.rule->steps[attempt.step];
      failed.asks_judgment() && !tried.conclusions_unify) {
    Goal& goal = solver.goal_of(failed, attempt.slots.data(), 0);
    const Answer* found = solver.first(goal);
    derivations.append(roots, found != nullptr ? derivations.add(*found)
                                               : derivations.add(trace_failure(solver, goal)));
  }
  return roots;
}

}  // namespace

Counterexample describe_counterexample(Solver& solver, const Proposition& proposition,
                                       const Values& values) {
  return describe_trial(solver, proposition, solver.try_out(proposition, values, kMostWays));
}

Counterexample describe_trial(Solver& solver, const Proposition& proposition, const Trial& trial) {
  const Calculus& calculus = solver.calculus();
  const Proposition& tried = proposition.given_premises ? *proposition.given_premises : proposition;
  const Attempt& attempt = trial.counterexample.value();
  Counterexample counterexample{.part = proposition.rule.name, .assumptions = solver.assumptions()};
  counterexample.variables = proposition.variables.size();
  std::size_t largest = 120;
  for (const Term value : std::span(attempt.slots).first(proposition.variables.size())) {
    largest = std::max<std::size_t>(largest, value->size);
  }
  // The variables' values are in full, and what follows from them may be cut short.
  Printer printer(calculus.grammar,
                  {.most_nodes = static_cast<std::uint32_t>(largest), .one_scope = true});
  for (std::size_t slot = 0; slot < attempt.slots.size(); ++slot) {
    const std::string& name = tried.rule.slots[slot].name;
    if (!spelling(name).empty() && attempt.slots[slot]->constructor != kHole) {
      counterexample.values.push_back({name, printer.print(attempt.slots[slot])});
    }
  }
  const Step& failed = tried.rule.steps[attempt.step];
  counterexample.failed =
      blames_one_step(tried)
          ? print(calculus, statement_of(solver.store(), failed, attempt.slots), printer)
          : conclusions_text(tried);
  Derivations derivations(solver);
  const std::vector<Derivations::NodeId> roots = add_derivations(solver, tried, trial, derivations);
  try {
    for (const Derivations::NodeId root : roots) {
      counterexample.derivations += derivation_text(derivations, root, kMostDerivationBytes);
    }
    counterexample.derivations_json = derivations_json(derivations, roots, kMostDerivationBytes);
  } catch (const Error& error) {
    counterexample.derivations += "(" + error.diagnostic.message + ")\n";
  }
  return counterexample;
}

}  // namespace fand
