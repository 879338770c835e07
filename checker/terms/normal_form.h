#pragma once

#include "checker/terms/store.h"

// Rules only ever build maps with no key twice, and groups under the right links. These give the
// same form to terms that have been parsed, enumerated or edited.

namespace fand {

Term without_key(Store& store, Term map, Term key);

// For a node whose children are in normal form, and that has no links.
Term normalised_node(Store& store, Term node);

Term normalised(Store& store, Term term);

}  // namespace fand
