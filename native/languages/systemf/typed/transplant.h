#pragma once

#include "checker/terms/store.h"

namespace fand::native {

// A term of one grammar in the store of another, by the names of its constructors.
Term transplanted(const Grammar& from, Term term, Store& into);

}  // namespace fand::native
