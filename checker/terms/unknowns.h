#pragma once

#include "checker/terms/store.h"

// Unification may leave a part of an answer unknown. It is then a hole that knows its sort, and any
// term of that sort will do that has none of the answer's names.

namespace fand {

Term unknown_of(Store& store, SortId sort, std::string_view spelling);

// One of the lowest terms of the sort, with no free names if that can be; or null if it has none.
// Its names are taken from `next` on.
Term least_term(Store& store, SortId sort, Level& next);

// The term with a least term for each unknown, the same in every term of the store.
Term with_unknowns_filled(Store& store, Term term);

}  // namespace fand
