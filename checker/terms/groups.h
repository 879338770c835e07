#pragma once

#include "checker/terms/store.h"

// A constructor that binds the names of a sequence or a pattern is stored under a chain of links,
// each an ordinary binder: `\(x, y) -> e` is `Link x (Link y (\(x, y) -> e))`. The links are in the
// order of the names, and a place outside the scope mentions none of them. So nothing that deals
// with names needs to know of groups.

namespace fand {

// The sorts whose names are bound when a term of the sort `pattern` is, itself among them. A term
// of the binding constructor's own sort, `owner`, is no part of a pattern.
std::vector<SortId> pattern_sorts(const Grammar& grammar, SortId pattern, SortId owner);

// Puts a node with no links under those that bind its names. Of two equal names, the later hides
// the earlier.
Term close_group(Store& store, Term node);

// What is under any links.
Term without_links(const Grammar& grammar, Term term);

}  // namespace fand
