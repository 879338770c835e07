#pragma once

#include <vector>

#include "generators/workshop/workshop.h"

namespace fand {

using Values = std::vector<Term>;

// Smaller versions of some terms, boldest first. They mention no name that was not in scope. Many
// keep a term well typed, but it is for the caller's test to refuse those that do not.
//
// `derivations` are about the terms. A goal deep inside one may take the place of its root, and a
// subterm may give way to the smallest term of its type.
std::vector<Values> smaller_versions(Workshop& workshop, const Values& values,
                                     const std::vector<const Answer*>& derivations);

// Smaller values for a proposition that `fails` still holds of, if some are found. Parts are left
// open for the rules to fill in again, so a type can shrink together with its term.
std::optional<Values> reworked(Workshop& workshop, const Proposition& proposition, Values values,
                               const std::function<bool(const Values&)>& fails);

// Contexts count their entries, and not the empty one at their start.
std::size_t node_count(const Vocabulary& vocabulary, const Values& values);

}  // namespace fand
