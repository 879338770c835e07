#include "oracle/theorems/externals.h"

#include "checker/programs/identities.h"
#include "checker/programs/reader.h"
#include "checker/terms/printer.h"
#include "oracle/disjointness/definition.h"
#include "oracle/evaluation/machine.h"
#include "oracle/evaluation/named_terms.h"
#include "oracle/evaluation/run.h"
#include "oracle/evaluation/stepper.h"
#include "oracle/theorems/observations.h"

namespace fand {
namespace {

constexpr std::uint64_t kFuel = 100'000;
constexpr MachineLimits kMachineLimits{.steps = kFuel, .string_bytes = std::size_t{1} << 20};

Term behaviour(Solver& solver, const std::function<Outcome(const Console&)>& run) {
  Store& store = solver.store();
  const Grammar& grammar = store.grammar();
  const auto make = [&](std::string_view name, std::initializer_list<Term> children) {
    return make_named(store, "Behaviour", name, children);
  };
  std::string output;
  const Outcome outcome = run(Console::recording(output));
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

Term stepped(Solver& solver, Terms inputs) {
  const Calculus& calculus = solver.calculus();
  return behaviour(solver, [&](const Console& console) {
    return run_by_rules(calculus, solver.store(),
                        calculus.engines.at(choose_engine(calculus, "rules")), inputs[0], console,
                        {.steps = kFuel, .uses = solver.options().uses});
  });
}

// Undefined for a term with a constructor that the machine does not know.
Term interpreted(Solver& solver, Terms inputs) {
  Store& store = solver.store();
  const TargetSyntax syntax(store.grammar());
  if (!syntax.is_complete()) {
    return nullptr;
  }
  bool is_known = true;
  const Term result = behaviour(solver, [&](const Console& console) {
    const Term simplified = drop_identity_coercions(store, syntax, inputs[0]);
    Outcome outcome = run_machine(store, syntax, simplified, console, kMachineLimits);
    is_known =
        outcome.kind != Outcome::Kind::Stuck || syntax.form(outcome.value) != TargetForm::Unknown;
    return outcome;
  });
  return is_known ? result : nullptr;
}

Term directly(Solver& solver, Terms inputs) {
  const Calculus& calculus = solver.calculus();
  const JudgmentId check = checking_judgment(calculus);
  const Answer* typing = solver.first(
      solver.goal(check, with_empty_contexts(calculus, solver.store(), check, inputs), 1));
  if (typing == nullptr) {
    return nullptr;
  }
  return behaviour(solver, [&](const Console& console) {
    return run_program(solver, *typing,
                       {.engine = choose_engine(calculus, "direct"),
                        .steps = kFuel,
                        .uses = solver.options().uses},
                       console);
  });
}

}  // namespace

Externals theorem_externals(const Calculus& calculus) {
  Externals externals{{"stepped", stepped}, {"interpreted", interpreted}, {"directly", directly}};
  externals.merge(observation_externals());
  // Proofs take `solve` at its word, so nothing else may answer for such a function.
  for (const Judgment& judgment : calculus.judgments) {
    if (judgment.searches) {
      externals.erase(judgment.name);
    }
  }
  const std::optional<JudgmentId> witness = calculus.find_judgment("witness");
  const std::optional<JudgmentId> meets =
      witness ? calculus.judgments[*witness].searches : std::nullopt;
  if (!meets ||
      calculus.judgments[*meets].inputs != std::vector(3, calculus.judgments[*meets].inputs[0])) {
    return externals;
  }
  // Z3 is started when it is first needed.
  externals["witness"] = [search = std::make_shared<SupertypeSearch>(
                              calculus, *meets, kDefaultTimeout)](Solver& solver, Terms inputs) {
    const SupertypeSearch::Result result = search->find(solver, inputs[0], inputs[1]);
    if (!result.decided) {
      Diagnostic doubt(Code::Unsupported, result.method);
      doubt.status = Status::Undecided;
      throw Error(std::move(doubt));
    }
    return result.witness;
  };
  return externals;
}

}  // namespace fand
