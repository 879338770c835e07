#pragma once

#include "checker/engine/solver.h"

namespace fand {

// The program that `typing` is about, with each subterm wrapped in `wrapper` together with the
// type that this derivation gives it. Where a rule types a term by rewriting it, as `e1 e2` to
// `e1[B] e2`, the rewritten term takes its place.
Term annotate(Solver& solver, const Answer& typing, ConstructorId wrapper);

}  // namespace fand
