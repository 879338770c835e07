#pragma once

#include <string>
#include <vector>

#include "checker/engine/solver.h"
#include "native/driver/jit.h"
#include "native/frontend/options.h"
#include "oracle/evaluation/outcome.h"
#include "oracle/evaluation/stepper.h"

namespace fand {

// The engines that can run this calculus's programs. The first is the default.
std::vector<std::string> engines_of(const Calculus& calculus);

// `name` if the calculus has that engine, or its default if `name` is empty. Throws otherwise.
std::string choose_engine(const Calculus& calculus, const std::string& name);

struct RunOptions {
  std::string engine;
  std::uint64_t steps = Limits().steps;  // For evaluation by rules.
  MachineLimits machine;                 // For the reference interpreter.
  std::vector<std::uint64_t>* uses = nullptr;
  native::Options native;
  Tracer trace;
  bool simplifies = true;   // Whether the reference interpreter first drops identity coercions.
  StateTracer trace_state;  // In place of `trace`.
  const std::function<void(const Answer&)>* watcher = nullptr;  // As for a search.
};

Outcome outcome_of(native::Ending ending);

// Runs the program that `checked` is a derivation for.
Outcome run_program(Solver& solver, const Answer& checked, const RunOptions& options,
                    const Console& console);

// The result as `run` prints it. Throws if the run did not come to a value.
std::string outcome_text(const Calculus& calculus, const Answer& checked, const Outcome& outcome,
                         const Limits& limits);

}  // namespace fand
