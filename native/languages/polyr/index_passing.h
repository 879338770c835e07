#pragma once

#include "checker/engine/solver.h"
#include "checker/languages/polyr/core/syntax.h"
#include "native/ir/program.h"

namespace fand::native {

// To A-normal form, for a program that the unchanged rules of `polyr` accept.
ir::Program pass_indices(const ml::Syntax& syntax, const Answer& checked);

// What a member of MLPolyR's record `String` does.
struct Member {
  ir::Op op;
  std::int64_t width;  // Of the tuple that it takes, or 0 if it takes none.
};

Member member_for(ml::Form form);

}  // namespace fand::native
