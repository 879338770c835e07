#pragma once

#include "checker/engine/solver.h"

// For the solver, which owns every answer and hands them out as constants.

namespace fand::detail {

// Stands in a slot or an output that is deferred. It mentions no name.
inline constexpr Node kUnbuilt{.constructor = kHole};

inline Term* outputs_of(const Answer& answer) {
  return reinterpret_cast<Term*>(const_cast<Answer*>(&answer) + 1);
}

inline const Answer** premises_of(const Answer& answer) {
  return reinterpret_cast<const Answer**>(outputs_of(answer) + answer.goal->output_count);
}

}  // namespace fand::detail
