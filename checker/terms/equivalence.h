#pragma once

#include "checker/terms/store.h"

// Equality that looks past a grammar's `recursive` and `unordered` constructors.

namespace fand {

// A `recursive` term's body with the term for its variable. Any other term is left as it is.
Term unfolded(Store& store, Term term);

// Whether the two are the same tree, which may be infinite, up to renaming and the order of labels.
bool equivalent(Store& store, Term left, Term right);

}  // namespace fand
