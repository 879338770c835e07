#include "checker/programs/hints.h"

#include <algorithm>

#include "checker/engine/solver.h"
#include "checker/kernel/bridge.h"
#include "checker/programs/reader.h"
#include "checker/unification/narrowing.h"

namespace fand {
namespace {

std::vector<unification::Proof> readings_of(const Calculus& calculus, Store& store,
                                            const Limits& limits, const std::string& text,
                                            JudgmentId judgment) {
  std::vector<unification::Proof> readings;
  try {
    for (WrittenGoal& goal : read_goal(calculus, store, decode_source("<conclusion>", text, limits),
                                       limits, judgment)) {
      std::fill(goal.inputs.end() - static_cast<std::ptrdiff_t>(goal.left_out), goal.inputs.end(),
                nullptr);
      if (readings.empty() || readings[0].inputs != goal.inputs ||
          readings[0].outputs != goal.outputs) {
        readings.push_back({.inputs = goal.inputs, .outputs = goal.outputs});
      }
    }
  } catch (const Error& error) {
    if (error.diagnostic.status == Status::Undecided) {
      throw;
    }
  }
  return readings;
}

}  // namespace

std::optional<kernel::Hints> hints_for(const Calculus& calculus, kernel::Universe& universe,
                                       const Limits& limits, const spec::Rule& rule,
                                       const kernel::Statement& needed,
                                       std::span<const PremiseLine> premises) {
  const Judgment& judgment = calculus.judgments[needed.judgment];
  if (!judgment.unifies) {
    return kernel::Hints();
  }
  Store store(calculus.grammar, limits);
  Solver solver(calculus, store, {.steps = limits.steps});
  kernel::Bridge bridge(universe, store);
  std::vector<unification::WrittenLine> lines;
  for (const PremiseLine& premise : premises) {
    lines.push_back({premise.has_rule, [&](JudgmentId id) {
                       return readings_of(calculus, store, limits, *premise.text, id);
                     }});
  }
  const Rule& planned = *std::ranges::find(judgment.rules, &rule,
                                           [](const Rule& each) { return each.written.get(); });
  const std::vector<Term> inputs = bridge.to_store(needed.inputs);
  const std::optional<unification::Witness> witness =
      unification::Narrowing(solver.host())
          .witness(planned, inputs, bridge.to_store(needed.outputs), lines,
                   judgment.helper == spec::Helper::None);
  if (!witness) {
    return std::nullopt;
  }
  kernel::Hints hints{bridge.to_kernel(witness->values), {}};
  for (const std::vector<Term>& outputs : witness->outputs) {
    hints.outputs.push_back(bridge.to_kernel(outputs));
  }
  return hints;
}

}  // namespace fand
