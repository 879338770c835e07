#pragma once

#include "checker/terms/store.h"

namespace fand {

// `scheme` is a chain of binders, each with its name first and its body last; `arguments` is a list
// of nodes that each hold an argument and the rest. Gives the body under as many binders as there
// are arguments, with all of them substituted in one pass; or null if there are too few binders,
// or if a name occurs where its argument cannot stand, and so would escape.
Term instantiate(Store& store, Term scheme, Term arguments);

}  // namespace fand
