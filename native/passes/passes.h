#pragma once

#include "native/ir/program.h"

// Each pass keeps the program's value, its effects and their order, and its tail calls.

namespace fand::native {

enum class Inlining : std::uint8_t {
  Shrinking,  // Only wrappers, and functions that are called once.
  Growing,    // Small functions too.
};

// Inlines, folds constants, reads fields of known tuples, and drops a tuple or function that only
// rebuilds another. Between them these fuse a chain of coercions into one, or into none.
void simplify(ir::Program& program, Inlining inlining);

// Drops what is not used and has no effect, and splits recursive groups as far as they go.
void prune(ir::Program& program);

// These two split functions into a worker and a wrapper for `simplify` to inline, and say whether
// they split any. The worker takes all the arguments of a curried function at once; or, in place
// of a tuple, the fields that it reads.
bool uncurry(ir::Program& program);
bool flatten_arguments(ir::Program& program);

// Makes each function a tuple of its code and its free variables, and calls known code directly.
// Functions and tuples of constants alone become globals.
void make_closures(ir::Program& program);

}  // namespace fand::native
