#pragma once

#include <string>

#include "checker/output/json.h"
#include "generators/core/random.h"

namespace fand::test {

// A derivation file with a word, a line, a rule's name or a premise changed.
Json with_random_edit(Json document, Random& random);

// A line of the file that the engine finds false when it is taken by itself; empty if there is
// none. Negated lines that may have metavariables in them are passed over.
std::string first_false_line(const Calculus& calculus, const Json& document);

}  // namespace fand::test
