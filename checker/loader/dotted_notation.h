#pragma once

#include "checker/base/source.h"
#include "checker/terms/grammar.h"

namespace fand {

// The pieces of a declared notation. In a file with an index, each `item1, ..., itemn` becomes one
// place, whose sort of sequences is added to the grammar.
Notation read_notation(Grammar& grammar, const SourcePtr& file, std::string_view text);

// The sort of the sequences of such items. It is made if there is none yet.
SortId sequence_sort(Grammar& grammar, Notation item, const Notation& separator);

}  // namespace fand
