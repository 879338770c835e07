#include "oracle/theorems/observations.h"

#include "checker/notation/printer.h"
#include "checker/programs/reader.h"
#include "checker/programs/results.h"
#include "native/driver/compiler.h"
#include "oracle/evaluation/ir_machine.h"
#include "oracle/evaluation/named_terms.h"
#include "oracle/evaluation/run.h"
#include "oracle/evaluation/stepper.h"

namespace fand {
namespace {

constexpr std::uint64_t kRuleFuel = 200'000;
constexpr MachineLimits kSmallRun{.steps = 10'000, .string_bytes = 4096, .result_bytes = 4096};

// `run` gives an outcome with its text. A limit leaves the run unfinished.
Term observation(Store& store,
                 const std::function<Outcome(const Console&, std::string& output)>& run) {
  constexpr std::size_t kMostOutput = std::size_t{1} << 20;
  const Grammar& grammar = store.grammar();
  const auto make = [&](std::string_view name, std::initializer_list<Term> children) {
    return make_named(store, "Observation", name, children);
  };
  std::string output;
  Outcome outcome{.kind = Outcome::Kind::OutOfSteps};
  try {
    outcome = run(Console::recording(output, kMostOutput), output);
  } catch (const Error& error) {
    if (error.diagnostic.status != Status::Undecided) {
      throw;
    }
  }
  if (outcome.kind == Outcome::Kind::Stuck) {
    return make("Sticks", {store.string(print(grammar, outcome.value, kBrief))});
  }
  if (outcome.ran_out()) {
    return make("Unfinished", {});
  }
  return make(outcome.text ? "Returns" : "Fails",
              {store.string(output), store.string(outcome.text.value_or(outcome.reason))});
}

Outcome run_optimised(Solver& solver, const Answer& checked, const Console& console) {
  native::Compilation compilation(solver, checked, {});
  try {
    return outcome_of(
        run_intermediate(compilation.advance_to("closures"), compilation.result(), console));
  } catch (const std::logic_error& error) {
    return {.kind = Outcome::Kind::Failed, .reason = error.what()};
  }
}

// Undefined if the program is rejected, or the calculus has no such engine.
Term observed(Solver& solver, Terms inputs) {
  const Calculus& calculus = solver.calculus();
  const bool is_optimised = inputs[0]->text() == "optimised";
  const std::string engine(is_optimised ? "native" : inputs[0]->text());
  const Answer* typing = solver.solve(checking_judgment(calculus), inputs.subspan(1));
  if (typing == nullptr || (!calculus.engines.contains(engine) &&
                            std::ranges::count(engines_of(calculus), engine) == 0)) {
    return nullptr;
  }
  return observation(solver.store(), [&](const Console& console, std::string& output) {
    const RunOptions options{is_optimised ? "reference" : engine, kRuleFuel, kSmallRun,
                             solver.options().uses};
    Outcome outcome = run_program(solver, *typing, options, console);
    // The optimiser's output runs with no fuel, so only a program that ends is given to it.
    if (is_optimised && outcome.kind != Outcome::Kind::OutOfSteps) {
      output.clear();
      outcome = run_optimised(solver, *typing, console);
    }
    return outcome;
  });
}

Term behaviour_by_rules(Solver& solver, Terms inputs) {
  const Calculus& calculus = solver.calculus();
  return observation(solver.store(), [&](const Console& console, std::string& /*output*/) {
    Outcome outcome =
        run_by_rules(calculus, solver.store(), calculus.engines.at("rules"), inputs[0], console,
                     {.steps = kRuleFuel, .uses = solver.options().uses});
    if (outcome.kind == Outcome::Kind::Value) {
      outcome.text = result_text(calculus, inputs[1], outcome.value, kSmallRun.result_bytes);
    }
    return outcome;
  });
}

}  // namespace

Externals observation_externals() {
  return {{"observed", observed}, {"behaviour", behaviour_by_rules}};
}

}  // namespace fand
