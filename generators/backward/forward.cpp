#include "generators/backward/forward.h"

#include <algorithm>

namespace fand {
namespace {

// While there is size to spend, rules with premises are preferred; after that, the lowest are.
int weight_of(const RuleGraph& graph, const Rule& rule, int size) {
  constexpr int kMostOverrun = 5;
  const std::vector<spec::Formula>& premises = rule.written->premises;
  const bool looks_up =
      std::ranges::count(premises, spec::Formula::Kind::Lookup, &spec::Formula::kind) > 0;
  if (!graph.is_recursive(rule.judgment) ||
      graph.distance(rule, rule.judgment) >= RuleGraph::kUnreachable) {
    return (size > 1 ? 3 : 24) * (looks_up ? 3 : 1);
  }
  return size > 1 ? 12 : (size > -kMostOverrun ? 1 : 0);
}

}  // namespace

std::optional<unification::Solution> random_way(Solver& solver, const RuleGraph& graph,
                                                Random& random,
                                                const spec::Proposition& proposition, int size) {
  constexpr std::size_t kRulesTried = 4;
  const auto order = [&](const std::vector<const Rule*>& rules, int left) {
    std::vector<int> weights(rules.size());
    std::ranges::transform(rules, weights.begin(),
                           [&](const Rule* rule) { return weight_of(graph, *rule, left); });
    std::vector<const Rule*> chosen;
    while (chosen.size() < kRulesTried && std::ranges::count(weights, 0) < std::ssize(weights)) {
      const std::size_t next = random.weighted(weights);
      chosen.push_back(rules[next]);
      weights[next] = 0;
    }
    return rules.size() == 1 ? rules : chosen;
  };
  const unification::Chance chance{[&](std::size_t bound) { return random.below(bound); }, order};
  return unification::Narrowing(solver.host()).invent(proposition, chance, size);
}

}  // namespace fand
