#pragma once

#include <functional>
#include <optional>
#include <set>
#include <vector>

#include "checker/notation/tree.h"

// Any word can be read as a variable, so `f Int` may be an application to a term or to a type. A
// name is a *stray* if nothing binds or declares it with its sort, and the word has another meaning
// there: it is a keyword, or is used with another sort, or is spelt like the names of another sort.

namespace fand {

// Places in a text, each with a sort of name that the word there is not to be read as.
using Misreadings = std::set<std::pair<std::size_t, SortId>>;
using MaybeTrees = std::optional<std::vector<const Tree*>>;

// Reads a text again for as long as that gets rid of strays. Gives the last reading that there was.
MaybeTrees read_with_fewest_strays(const Grammar& grammar,
                                   const std::function<MaybeTrees(const Misreadings&)>& read);

}  // namespace fand
