#pragma once

#include "native/ir/program.h"

// Each pass keeps the program's value, its effects and their order, and its tail calls.

namespace fand::native {

constexpr std::size_t kMostParameters = 8;

enum class Inlining : std::uint8_t {
  Shrinking,  // Only wrappers, and functions that are called once.
  Instances,  // Also row-polymorphic values, where their indices are known.
  Growing,    // Small functions too.
};

// Inlines, folds constants, reads fields of known tuples, and drops a tuple or function that only
// rebuilds another. Between them these fuse a chain of coercions into one, or into none. Says
// whether it changed anything.
bool simplify(ir::Program& program, Inlining inlining);

// Drops what is not used and has no effect, and splits recursive groups as far as they go.
void prune(ir::Program& program);

// These two split functions into a worker and a wrapper for `simplify` to inline, and say whether
// they split any. The worker takes all the arguments of a curried function at once; or, in place
// of a tuple, the fields that it reads.
bool uncurry(ir::Program& program);
bool flatten_arguments(ir::Program& program);

// The function that this one gives at once, after reading fields at most; or null.
Binding* curried_rest(Binding& function);

// Moves an argument that a recursive function passes on unchanged out of the recursion, if a caller
// knows it.
void lift_static_arguments(ir::Program& program);

// Where a function ignores its arguments and only builds functions and tuples, builds them once,
// outside it. An object that is passed by name to its own mixins is then made once.
void share_constant_results(ir::Program& program);

// Gives each use of a function its own copy, where sharing one would keep a record a tree.
void separate_callers(ir::Program& program);

// Ends the program by copying the tuples of its result. `simplify` would undo this.
void copy_result(ir::Program& program);

// These change the representation of all the values that can flow to the same places. The first
// gives curried functions one more argument list at once. The second lays tuples out inside the
// tuples and sums that hold them. The third orders fields so that a tuple which only reorders
// another is that other. Two of them say whether they changed anything.
bool uncurry_classes(ir::Program& program);
void flatten_objects(ir::Program& program);
bool align_fields(ir::Program& program);

// Makes a tuple of `wide` fields or more, which takes half of them from another, by copying that
// one. Only `prune` and `make_closures` may follow.
void find_updates(ir::Program& program, std::size_t wide);

// Makes each function a tuple of its code and its free variables, and calls known code directly.
// Functions and tuples of constants alone become globals.
void make_closures(ir::Program& program);

}  // namespace fand::native
