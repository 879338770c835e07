#pragma once

#include "checker/languages/systemf/target.h"
#include "checker/terms/store.h"

namespace fand {

// Replaces `c E` by `E` wherever `c` is an identity function, however it is spelt: it may take a
// pair apart and put it together again, or wrap a function in identities. A tail call under an
// annotation or an `if` is then a tail call again. Equal types are not enough, since a coercion
// between them may still replace a function by a canonical one.
Term drop_identity_coercions(Store& store, const TargetSyntax& syntax, Term term);

}  // namespace fand
