#include "checker/rules/context_use.h"

#include <algorithm>

namespace fand {
namespace {

// A rule's context is its first input, and so is in its first slot.
bool is_own_context(const Pattern& pattern) {
  return pattern.kind == Pattern::Kind::Slot && pattern.index == 0;
}

bool mentions_context(std::span<const Pattern> patterns) {
  return std::ranges::any_of(patterns, [](const Pattern& pattern) {
    return is_own_context(pattern) || mentions_context(pattern.children);
  });
}

// The rule's context, with any entries added.
bool extends_context(const Pattern& pattern) {
  return is_own_context(pattern) ||
         (pattern.kind == Pattern::Kind::Node && !pattern.children.empty() &&
          extends_context(pattern.children[0]) &&
          !mentions_context(std::span(pattern.children).subspan(1)));
}

bool step_only_looks_up(const Step& step, const std::vector<bool>& looks_up) {
  if (mentions_context(step.outputs)) {
    return false;
  }
  if (!mentions_context(step.inputs)) {
    return true;
  }
  const bool is_harmless = step.kind == Step::Kind::Lookup
                               ? step.outputs[0].children[0].kind == Pattern::Kind::Any
                               : step.asks_judgment() && looks_up[step.judgment];
  return is_harmless && extends_context(step.inputs[0]) &&
         !mentions_context(std::span(step.inputs).subspan(1));
}

bool rule_only_looks_up(const Rule& rule, const std::vector<bool>& looks_up) {
  return rule.inputs[0].kind == Pattern::Kind::Any && !mentions_context(rule.inputs) &&
         !mentions_context(rule.outputs) && std::ranges::all_of(rule.steps, [&](const Step& step) {
           return step_only_looks_up(step, looks_up);
         });
}

// For each judgment, whether its first input is a context that it only looks names up in, extends,
// and passes to other such judgments.
std::vector<bool> judgments_that_only_look_up(const Calculus& calculus) {
  std::vector<bool> looks_up;
  looks_up.reserve(calculus.judgments.size());
  for (const Judgment& judgment : calculus.judgments) {
    looks_up.push_back(judgment.has_rules() && !judgment.inputs.empty() &&
                       calculus.grammar.is_context(judgment.inputs[0]));
  }
  for (std::vector<bool> before; before != looks_up;) {
    before = looks_up;
    for (std::size_t id = 0; id < looks_up.size(); ++id) {
      looks_up[id] =
          looks_up[id] && std::ranges::all_of(calculus.judgments[id].rules, [&](const Rule& rule) {
            return rule_only_looks_up(rule, looks_up);
          });
    }
  }
  return looks_up;
}

}  // namespace

void plan_sharing(Calculus& calculus) {
  const std::vector<bool> looks_up = judgments_that_only_look_up(calculus);
  for (std::size_t id = 0; id < looks_up.size(); ++id) {
    Judgment& judgment = calculus.judgments[id];
    judgment.shares_closed_goals = looks_up[id] && judgment.outputs.empty();
  }
}

}  // namespace fand
