#include "checker/plan/context_use.h"

#include <algorithm>

namespace fand {
namespace {

// A rule's context is its first input, and so is in its first slot.
bool is_own_context(const Pattern& pattern) {
  return pattern.kind == Pattern::Kind::Slot && pattern.index == 0;
}

bool has_part(std::span<const Pattern> patterns, bool (*is_sought)(const Pattern&)) {
  return std::ranges::any_of(patterns, [&](const Pattern& pattern) {
    return is_sought(pattern) || has_part(pattern.children, is_sought);
  });
}

bool mentions_context(std::span<const Pattern> patterns) {
  return has_part(patterns, is_own_context);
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

// The largest set of judgments that each may be in it, and whose rules all hold given the set.
template <typename May, typename Holds>
std::vector<bool> greatest_set(const Calculus& calculus, const May& may, const Holds& holds) {
  std::vector<bool> members(calculus.judgments.size());
  std::transform(calculus.judgments.begin(), calculus.judgments.end(), members.begin(), may);
  for (std::vector<bool> before; before != members;) {
    before = members;
    for (std::size_t id = 0; id < members.size(); ++id) {
      const auto is_kept = [&](const Rule& rule) { return holds(rule, members); };
      members[id] = members[id] && std::ranges::all_of(calculus.judgments[id].rules, is_kept);
    }
  }
  return members;
}

// For each judgment, whether its first input is a context that it only looks names up in, extends,
// and passes to other such judgments.
std::vector<bool> judgments_that_only_look_up(const Calculus& calculus) {
  const auto takes_context = [&](const Judgment& judgment) {
    return judgment.runs_steps() && !judgment.inputs.empty() &&
           calculus.grammar.is_context(judgment.inputs[0]);
  };
  return greatest_set(calculus, takes_context, rule_only_looks_up);
}

// Whether the search can see, in an output of the rule, a name that the rule chose. Which name that
// is depends on those around, and so on the context.
bool gives_away_a_name(const Judgment& judgment, const Rule& rule) {
  const auto opens = [](const Pattern& pattern) { return pattern.binders != 0; };
  const auto is_slot = [](const Pattern& pattern) { return pattern.kind == Pattern::Kind::Slot; };
  const bool chooses =
      has_part(rule.inputs, opens) || std::ranges::any_of(rule.steps, [&](const Step& step) {
        return !step.is_deferred &&
               (step.kind == Step::Kind::Fresh || has_part(step.outputs, opens));
      });
  for (std::size_t place = 0; chooses && place < rule.outputs.size(); ++place) {
    if (!has_place(judgment.deferred, place) && has_part({&rule.outputs[place], 1}, is_slot)) {
      return true;
    }
  }
  return false;
}

// For each judgment, whether its search meets no such name.
std::vector<bool> judgments_blind_to_names(const Calculus& calculus) {
  return greatest_set(
      calculus, [](const Judgment& judgment) { return !judgment.external && !judgment.unifies; },
      [&](const Rule& rule, const std::vector<bool>& blind) {
        const auto is_blind = [&](const Step& step) {
          return step.is_deferred || !step.asks_judgment() ||
                 (blind[step.judgment] && !step.reads_deferred);
        };
        return !gives_away_a_name(calculus.judgments[rule.judgment], rule) &&
               std::ranges::all_of(rule.steps, is_blind);
      });
}

}  // namespace

void plan_sharing(Calculus& calculus) {
  const std::vector<bool> looks_up = judgments_that_only_look_up(calculus);
  const std::vector<bool> blind = judgments_blind_to_names(calculus);
  for (std::size_t id = 0; id < looks_up.size(); ++id) {
    Judgment& judgment = calculus.judgments[id];
    judgment.shares_closed_goals = looks_up[id] && blind[id] && judgment.outputs.empty() &&
                                   judgment.inputs.size() <= kMostPlaces;
  }
}

}  // namespace fand
