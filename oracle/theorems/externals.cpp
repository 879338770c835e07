#include "oracle/theorems/externals.h"

#include "checker/programs/identities.h"
#include "checker/programs/reader.h"
#include "checker/terms/printer.h"
#include "native/compiler.h"
#include "oracle/disjointness/definition.h"
#include "oracle/evaluation/machine.h"
#include "oracle/evaluation/run.h"
#include "oracle/evaluation/stepper.h"
#include "oracle/fuzzing/ir_machine.h"

namespace fand {
namespace {

constexpr std::uint64_t kFuel = 100'000;
constexpr MachineLimits kMachineLimits{.steps = kFuel, .string_bytes = std::size_t{1} << 20};

Term behaviour(Solver& solver, const std::function<Outcome(const Console&)>& run) {
  Store& store = solver.store();
  const Grammar& grammar = store.grammar();
  const auto make = [&](std::string_view name, std::initializer_list<Term> children) {
    return store.make(grammar.find(grammar.find_sort("Behaviour").value_or(0), name).value_or(0),
                      children);
  };
  std::string output;
  const Outcome outcome = run(Console::recording(output));
  switch (outcome.kind) {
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
  bool is_known = syntax.is_complete();
  const Term result = !is_known ? nullptr : behaviour(solver, [&](const Console& console) {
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
  return typing == nullptr ? nullptr : behaviour(solver, [&](const Console& console) {
    return run_program(solver, *typing,
                       {.engine = choose_engine(calculus, "direct"),
                        .steps = kFuel,
                        .uses = solver.options().uses},
                       console);
  });
}

Outcome run_optimised(Solver& solver, const Answer& checked, const Console& console) {
  native::Compilation compilation(solver, checked, {});
  try {
    native::Ending ending =
        run_intermediate(compilation.advance_to("closures"), compilation.result(), console);
    return ending.failed ? Outcome{.kind = Outcome::Kind::Failed, .reason = std::move(ending.text)}
                         : Outcome{.text = std::move(ending.text)};
  } catch (const std::logic_error& error) {
    return {.kind = Outcome::Kind::Failed, .reason = error.what()};
  }
}

// Undefined if the program is rejected, or the calculus has no such engine.
Term observed(Solver& solver, Terms inputs) {
  constexpr std::uint64_t kRuleFuel = 200'000;
  const Calculus& calculus = solver.calculus();
  Store& store = solver.store();
  const std::string engine(inputs[0]->text());
  const Answer* typing = solver.solve(checking_judgment(calculus), inputs.subspan(1));
  if (typing == nullptr ||
      std::ranges::count(engines_of(calculus), engine == "optimised" ? "native" : engine) == 0) {
    return nullptr;
  }
  const auto make = [&](std::string_view name, std::initializer_list<Term> children) {
    return store.make(
        calculus.grammar.find(calculus.grammar.find_sort("Observation").value(), name).value(),
        children);
  };
  std::string output;
  const Console console = Console::recording(output, kMachineLimits.string_bytes);
  Outcome outcome{.kind = Outcome::Kind::OutOfSteps};
  try {
    const MachineLimits limits{.steps = kFuel / 10, .string_bytes = 4096, .result_bytes = 4096};
    outcome = run_program(
        solver, *typing,
        {engine == "optimised" ? "reference" : engine, kRuleFuel, limits, solver.options().uses},
        console);
    if (engine == "optimised" && outcome.kind != Outcome::Kind::OutOfSteps) {
      output.clear();
      outcome = run_optimised(solver, *typing, console);
    }
  } catch (const Error& error) {
    if (error.diagnostic.status != Status::Undecided) {
      throw;
    }
  }
  if (outcome.kind == Outcome::Kind::Stuck) {
    return make("Sticks", {store.string(print(calculus.grammar, outcome.value, kBrief))});
  }
  if (outcome.kind == Outcome::Kind::OutOfSteps || outcome.reason.starts_with("out of ")) {
    return make("Unfinished", {});
  }
  return make(outcome.text ? "Returns" : "Fails",
              {store.string(output), store.string(outcome.text.value_or(outcome.reason))});
}

}  // namespace

Externals theorem_externals(const Calculus& calculus) {
  Externals externals{{"stepped", stepped},
                      {"interpreted", interpreted},
                      {"directly", directly},
                      {"observed", observed}};
  // Z3 is started when it is first needed.
  externals["witness"] = [&calculus, search = std::make_shared<std::optional<SupertypeSearch>>()](
                             Solver& solver, Terms inputs) {
    if (!*search) {
      search->emplace(calculus, meets_judgment(calculus), kDefaultTimeout);
    }
    const SupertypeSearch::Result result = (*search)->find(solver, inputs[0], inputs[1]);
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
