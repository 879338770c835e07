#include "oracle/evaluation/run.h"

#include <algorithm>

#include <fmt/core.h>

#include "checker/base/text.h"
#include "checker/engine/annotation.h"
#include "checker/output/result_text.h"
#include "checker/programs/identities.h"
#include "checker/programs/inquiry.h"
#include "checker/terms/printer.h"
#include "native/compiler.h"
#include "native/jit.h"
#include "oracle/evaluation/machine.h"
#include "oracle/evaluation/stepper.h"

namespace fand {
namespace {

Outcome run_natively(Solver& solver, const Answer& checked, const native::Options& options,
                     const LineSink& print) {
  native::Llvm llvm;
  const std::string object = native::Compilation(solver, checked, options).object_file(llvm);
  native::Ending ending = native::run_object(llvm, object, options, print);
  return ending.failed ? Outcome{.kind = Outcome::Kind::Failed, .reason = std::move(ending.text)}
                       : Outcome{.text = std::move(ending.text)};
}

}  // namespace

std::vector<std::string> engines_of(const Calculus& calculus) {
  std::vector<std::string> names;
  if (has_standard_target(calculus)) {
    names.emplace_back("reference");
  }
  for (const auto& [name, semantics] : calculus.engines) {
    names.push_back(name);
  }
  std::ranges::stable_partition(
      names, [](const std::string& name) { return name == "reference" || name == "rules"; });
  if (standard_typing(calculus) && !calculus.engines.contains("native")) {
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

Outcome run_program(Solver& solver, const Answer& checked, const RunOptions& options,
                    const LineSink& print) {
  const Calculus& calculus = solver.calculus();
  Store& store = solver.store();
  const TargetSyntax syntax(calculus.grammar);
  const auto semantics = calculus.engines.find(options.engine);
  const bool by_rules = semantics != calculus.engines.end();
  if (!by_rules && options.engine == "native") {
    return run_natively(solver, checked, options.native, print);
  }
  Term program = elaboration_of(calculus, checked);
  if (const auto wrapper = by_rules ? semantics->second.annotate : std::nullopt) {
    program = annotate(solver, checked, *wrapper);
  } else if (checked.outputs().size() > 1 && syntax.is_complete()) {
    program = drop_identity_coercions(store, syntax, program);
  }
  if (!by_rules) {
    return run_machine(store, syntax, program, print, {.steps = options.machine_steps});
  }
  return run_by_rules(calculus, store, semantics->second, program, print,
                      {.steps = options.steps, .uses = options.uses});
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
