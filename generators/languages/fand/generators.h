#pragma once

#include "generators/languages/fand/tuned.h"
#include "generators/rapidcheck/generators.h"

namespace fand::gen {

// These are for variants of F&. Each gives a well-formed context, and then well-formed types in it.
rc::Gen<Sample> type(Workshop& workshop);
// Three types, each a subtype of the next.
rc::Gen<Sample> subtype_chain(Workshop& workshop);
rc::Gen<Sample> disjoint_pair(Workshop& workshop);
// Two types that are not disjoint, but would be without one component.
rc::Gen<Sample> overlapping_pair(Workshop& workshop);

}  // namespace fand::gen
