#pragma once

#include <vector>

#include <z3++.h>

// What z3++ lacks, or has only for its own vectors.

namespace fand {

using Exprs = std::vector<z3::expr>;

z3::expr_vector to_vector(z3::context& context, const Exprs& exprs);
z3::expr all_of(z3::context& context, const Exprs& conditions);
z3::expr any_of(z3::context& context, const Exprs& conditions);
// `triggers` are alternatives, each of several terms that must all be present.
z3::expr for_all(const Exprs& variables, const z3::expr& body, const std::vector<Exprs>& triggers);
z3::expr exists(const Exprs& variables, const z3::expr& body);

}  // namespace fand
