#include "oracle/theorems/externals.h"

#include "checker/notation/printer.h"
#include "oracle/evaluation/language.h"
#include "oracle/evaluation/named_terms.h"
#include "oracle/evaluation/run.h"
#include "oracle/evaluation/stepper.h"
#include "oracle/theorems/observations.h"

namespace fand {
namespace {

Term stepped(Solver& solver, Terms inputs) {
  const Calculus& calculus = solver.calculus();
  return behaviour(solver, [&](const Console& console) {
    return try_by_rules(
        calculus, solver.store(),
        calculus.engines.at(calculus.engines.contains("rules") ? "rules"
                                                               : choose_engine(calculus, "rules")),
        inputs[0], console,
        {.steps = behaviour_steps(solver),
         .uses = solver.options().uses,
         .watcher = solver.options().watcher});
  });
}

}  // namespace

std::uint64_t behaviour_steps(const Solver& solver) {
  return std::min(kBehaviourSteps, solver.options().steps);
}

Term behaviour(Solver& solver, const std::function<Outcome(const Console&)>& run) {
  Store& store = solver.store();
  const Grammar& grammar = store.grammar();
  const auto make = [&](std::string_view name, std::initializer_list<Term> children) {
    return make_named(store, "Behaviour", name, children);
  };
  std::string output;
  const Outcome outcome = run(Console::recording(output));
  if (outcome.ran_out() && behaviour_steps(solver) < kBehaviourSteps) {
    throw_step_limit("evaluation", behaviour_steps(solver));
  }
  switch (outcome.ran_out() ? Outcome::Kind::OutOfSteps : outcome.kind) {
    case Outcome::Kind::Value:
      return make("Returns", {store.string(output), outcome.value});
    case Outcome::Kind::Failed:
      return make("Fails", {store.string(output), store.string(outcome.reason)});
    case Outcome::Kind::Stuck:
      return make("Sticks", {store.string(print(grammar, outcome.value, kBrief))});
    default:
      return make("Unfinished", {});
  }
}

Externals theorem_externals(const Calculus& calculus) {
  Externals externals = observation_externals();
  externals["stepped"] = stepped;
  for (const LanguageOracle* language : language_oracles()) {
    externals.merge(language->theorem_externals(calculus));
  }
  // Proofs take `solve` at its word, so only a search may answer for such a function.
  for (const Judgment& judgment : calculus.judgments) {
    if (judgment.searches) {
      externals.erase(judgment.name);
    }
  }
  for (const LanguageOracle* language : language_oracles()) {
    externals.merge(language->searches(calculus));
  }
  return externals;
}

}  // namespace fand
