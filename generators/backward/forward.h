#pragma once

#include "checker/engine/solver.h"
#include "checker/unification/narrowing.h"
#include "generators/backward/rule_graph.h"
#include "generators/core/random.h"

namespace fand {

// A random way to meet the proposition's premises, with their derivations, by about `size` rules.
// Unlike what `Backward` gives, it is certain to meet them. Empty if this try has failed.
std::optional<unification::Solution> random_way(Solver& solver, const RuleGraph& graph,
                                                Random& random,
                                                const spec::Proposition& proposition, int size);

}  // namespace fand
