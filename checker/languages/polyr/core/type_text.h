#pragma once

#include <string>

#include "checker/languages/polyr/core/type_graph.h"

// Types as section 2.1 of First-Class Cases prints them.

namespace fand::ml {

// A variable has one name in all the texts. A recursive sum is named where it is first met, and a
// row variable that is met once is `...`. Each text is cut short after `most_nodes`.
std::vector<std::string> type_texts(TypeGraph graph, std::vector<TypeGraph::Id> roots,
                                    std::size_t most_nodes);

std::string scheme_text(const Syntax& syntax, Term scheme);

// Whether the labels are 1 to n, for an n of at least 2.
bool is_tuple(const std::vector<Term>& labels);

}  // namespace fand::ml
