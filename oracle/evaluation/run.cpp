#include "oracle/evaluation/run.h"

#include <algorithm>

#include <fmt/core.h>

#include "checker/base/text.h"
#include "checker/engine/annotation.h"
#include "checker/notation/printer.h"
#include "checker/programs/inquiry.h"
#include "checker/programs/results.h"
#include "checker/registry/language.h"
#include "checker/terms/unknowns.h"
#include "native/driver/compiler.h"
#include "native/driver/jit.h"
#include "oracle/evaluation/language.h"
#include "oracle/evaluation/stepper.h"

namespace fand {
namespace {

Outcome run_natively(Solver& solver, const Answer& checked, const native::Options& options,
                     const Console& console) {
  native::Llvm llvm;
  native::Compilation compilation(solver, checked, options);
  return outcome_of(native::run_object(llvm, compilation.object_files(llvm), compilation.result(),
                                       options, console));
}

Outcome run_with_rules(Solver& solver, const Answer& checked, const Semantics& semantics,
                       const RunOptions& options, const Console& console) {
  const Calculus& calculus = solver.calculus();
  Term program = semantics.annotate ? annotate(solver, checked, *semantics.annotate)
                                    : source_of(calculus, checked);
  if (!semantics.annotate && !semantics.runs_source) {
    program = simplified_elaboration(solver, checked);
  }
  Externals externals;
  for (const LanguageOracle* language : language_oracles()) {
    externals.merge(language->evaluation_externals(console));
  }
  if (solver.proof_of(checked) != nullptr) {
    program = with_unknowns_filled(solver.store(), program);
  }
  const SearchOptions search{.steps = options.steps,
                             .uses = options.uses,
                             .externals = &externals,
                             .watcher = options.watcher};
  Outcome outcome = options.trace_state
                        ? trace_by_rules(calculus, solver.store(), semantics, program, console,
                                         search, options.trace_state)
                        : run_by_rules(calculus, solver.store(), semantics, program, console,
                                       search, options.trace);
  for (const LanguageOracle* language : language_oracles()) {
    if (outcome.kind == Outcome::Kind::Value) {
      language->describe(solver, checked, outcome, options.machine.result_bytes);
    }
  }
  return outcome;
}

Outcome run_on_engine(Solver& solver, const Answer& checked, const RunOptions& options,
                      const Console& console) {
  const Calculus& calculus = solver.calculus();
  if (const auto semantics = calculus.engines.find(options.engine);
      semantics != calculus.engines.end()) {
    return run_with_rules(solver, checked, semantics->second, options, console);
  }
  if (options.engine == "native") {
    return run_natively(solver, checked, options.native, console);
  }
  for (const LanguageOracle* language : language_oracles()) {
    if (std::optional<Outcome> outcome = language->interpret(solver, checked, options, console)) {
      return std::move(*outcome);
    }
  }
  throw Error(Diagnostic(Code::Unsupported,
                         fmt::format("`{}` has no reference interpreter", calculus.name)));
}

}  // namespace

std::vector<std::string> engines_of(const Calculus& calculus) {
  std::vector<std::string> names;
  if (has_reference(calculus)) {
    names.emplace_back("reference");
  }
  for (const auto& [name, semantics] : calculus.engines) {
    names.push_back(name);
  }
  std::ranges::stable_partition(
      names, [](const std::string& name) { return name == "reference" || name == "rules"; });
  if (can_be_compiled(calculus) && !calculus.engines.contains("native")) {
    names.emplace_back("native");
  }
  return names;
}

std::string choose_engine(const Calculus& calculus, const std::string& name) {
  const std::vector<std::string> names = engines_of(calculus);
  if (names.empty()) {
    throw Error(
        Diagnostic(Code::Unsupported,
                   fmt::format("`{}` does not say how to run a program", calculus.name))
            .help("name its judgments in the rule file: `engine rules step=NAME result=NAME`"));
  }
  if (!name.empty() && std::ranges::find(names, name) == names.end()) {
    throw Error(
        Diagnostic(Code::Unsupported, fmt::format("`{}` has no engine `{}`", calculus.name, name))
            .help("its programs run with " + enumeration(names, "or")));
  }
  return name.empty() ? names.front() : name;
}

Outcome outcome_of(native::Ending ending) {
  return ending.failed ? Outcome{.kind = Outcome::Kind::Failed, .reason = std::move(ending.text)}
                       : Outcome{.text = std::move(ending.text)};
}

Outcome run_program(Solver& solver, const Answer& checked, const RunOptions& options,
                    const Console& console) {
  try {
    return run_on_engine(solver, checked, options, console);
  } catch (const Error& error) {
    if (error.diagnostic.code != Code::RunFailed) {
      throw;
    }
    return {.kind = Outcome::Kind::Failed, .reason = error.diagnostic.message};
  }
}

std::string outcome_text(const Calculus& calculus, const Answer& checked, const Outcome& outcome,
                         const Limits& limits) {
  switch (outcome.kind) {
    case Outcome::Kind::Failed:
      throw Error(Diagnostic(Code::RunFailed, outcome.reason));
    case Outcome::Kind::Stuck:
      throw Error(
          Diagnostic(Code::Stuck, fmt::format("evaluation is stuck at `{}`",
                                              print(calculus.grammar, outcome.value, kBrief)))
              .note("the rules accept this program, but do not say how it goes on")
              .help(calculus.verify ? "--verify checks whether its elaboration is well typed"
                                    : ""));
    case Outcome::Kind::OutOfSteps:
      throw_step_limit("evaluation", limits.steps);
    default:
      break;
  }
  if (outcome.text) {
    return *outcome.text;
  }
  const Term type = checked.outputs().empty() ? nullptr : checked.outputs()[0];
  return result_text(calculus, type, outcome.value, limits.output_bytes);
}

}  // namespace fand
