#include "checker/plan/deferral.h"

#include <algorithm>
#include <set>

#include "checker/plan/totality.h"

namespace fand {
namespace {

bool is_recursive(const Step& step, const Rule& rule) {
  return step.asks_judgment() && step.judgment == rule.judgment;
}

// An output that grows with the derivation, is of another sort than the inputs, and that the
// judgment's own rules only pass along.
bool is_translation(const Judgment& judgment, std::size_t place) {
  bool grows = false;
  for (const Rule& rule : judgment.rules) {
    for (const Step& step : rule.steps) {
      if (is_recursive(step, rule) && has_place(step.demand[0], place)) {
        return false;
      }
      grows =
          grows || (is_recursive(step, rule) && rule.outputs[place].kind == Pattern::Kind::Node);
    }
  }
  return grows && !judgment.is_function && !judgment.unifies && judgment.new_names == 0 &&
         std::ranges::count(judgment.inputs, judgment.outputs[place]) == 0;
}

// The slots that depend on the name of a binder which a pattern opens.
struct Opening {
  std::optional<SlotId> binder;  // If there is just one.
  std::set<SlotId> slots;

  [[nodiscard]] bool holds(const Pattern& pattern) const {
    return pattern.kind == Pattern::Kind::Slot && slots.contains(pattern.index);
  }

  // Substituting for the binder leaves no trace of its name.
  [[nodiscard]] bool shows_in(const Pattern& pattern) const {
    if (pattern.kind == Pattern::Kind::Substitute && holds(pattern.children[1]) &&
        pattern.children[1].index == binder && holds(pattern.children[2])) {
      return shows_in(pattern.children[0]);
    }
    return holds(pattern) || shows_in(pattern.children);
  }

  [[nodiscard]] bool shows_in(const std::vector<Pattern>& patterns) const {
    return std::ranges::any_of(patterns, [&](const Pattern& pattern) { return shows_in(pattern); });
  }
};

Opening opening_of(const Grammar& grammar, const Pattern& node) {
  const Production& production = grammar.productions[node.index];
  Opening opening;
  for (std::size_t place = 0; place < node.children.size(); ++place) {
    const Pattern& child = node.children[place];
    if (production.binds_at(place) || production.scopes[place] != 0) {
      for_each_part(child, [&](const Pattern& part) {
        if (part.kind == Pattern::Kind::Bind) {
          opening.slots.insert(part.index);
        }
      });
    }
    if (node.binders == 1U << place && child.kind == Pattern::Kind::Bind) {
      opening.binder = child.index;
    }
  }
  return opening;
}

// Whether the first of these steps of a rule chooses a name that shows in the rest of the rule.
bool chooses_a_name(const Grammar& grammar, const Rule& rule, std::span<const Step> steps) {
  bool chooses = steps.front().kind == Step::Kind::Fresh;
  for (const Pattern& output : steps.front().outputs) {
    for_each_part(output, [&](const Pattern& part) {
      if (part.binders == 0) {
        return;
      }
      const Opening opening = opening_of(grammar, part);
      chooses = chooses || opening.shows_in(rule.outputs) ||
                std::ranges::any_of(steps, [&](const Step& step) {
                  return opening.shows_in(step.inputs) || opening.shows_in(step.outputs);
                });
    });
  }
  return chooses;
}

// Goes through a rule from its conclusion's outputs back to its first step.
class DeferralAnalysis {
 public:
  DeferralAnalysis(const Calculus& calculus, const std::vector<bool>& total, Rule& rule)
      : calculus_(calculus), total_(total), rule_(rule), needed_(rule.frame_size) {}

  void run() {
    for (std::size_t place = 0; place < rule_.outputs.size(); ++place) {
      if (!has_place(calculus_.judgments[rule_.judgment].deferred, place)) {
        need({&rule_.outputs[place], 1});
      }
    }
    rule_.searched_steps = 0;
    for (std::size_t count = rule_.steps.size(); count > 0; --count) {
      visit(std::span(rule_.steps).subspan(count - 1));
      if (!rule_.steps[count - 1].is_deferred) {
        rule_.searched_steps = std::max(rule_.searched_steps, count);
      }
    }
  }

 private:
  void need(std::span<const Pattern> patterns) {
    for (const Pattern& pattern : patterns) {
      for_each_part(pattern, [&](const Pattern& part) {
        if (part.kind == Pattern::Kind::Slot) {
          needed_[part.index] = true;
        }
      });
    }
  }

  // Decides on the first of the steps. A new name must be free in no earlier slot, so if the search
  // chooses one, none of those can wait.
  void visit(std::span<Step> steps) {
    Step& step = steps.front();
    const bool cannot_fail =
        step.kind == Step::Kind::Fresh ||
        (step.kind == Step::Kind::Call && total_[step.judgment] && !step.takes_new_names);
    step.is_deferred = step.is_indexed || (cannot_fail && !needs_all_ && !needed_[step.first_slot]);
    if (!step.is_deferred) {
      need(step.inputs);
      need(step.outputs);
      needs_all_ =
          needs_all_ || step.takes_new_names || chooses_a_name(calculus_.grammar, rule_, steps);
      step.reads_deferred = step.asks_judgment() && reads_deferred(step);
    }
  }

  [[nodiscard]] bool reads_deferred(const Step& step) const {
    const PlaceSet deferred = calculus_.judgments[step.judgment].deferred;
    for (std::size_t place = 0; place < step.outputs.size(); ++place) {
      if (has_place(deferred, place) &&
          (needs_all_ || step.outputs[place].kind != Pattern::Kind::Any ||
           needed_[step.first_slot + place])) {
        return true;
      }
    }
    return false;
  }

  const Calculus& calculus_;
  const std::vector<bool>& total_;
  Rule& rule_;
  std::vector<bool> needed_;  // The slots that the search reads.
  bool needs_all_ = false;
};

}  // namespace

// Finishing an answer must not wait on a goal that is being searched, so a deferred step may not
// lead back to a deferred output.
void plan_deferral(Calculus& calculus) {
  std::vector<bool> avoided;
  for (Judgment& judgment : calculus.judgments) {
    judgment.deferred = 0;
    for (std::size_t place = 0; place < judgment.outputs.size(); ++place) {
      judgment.deferred |= is_translation(judgment, place) ? 1U << place : 0;
    }
    avoided.push_back(judgment.deferred != 0);
  }
  const std::vector<bool> total = total_functions(calculus, avoided);
  for (Judgment& judgment : calculus.judgments) {
    for (Rule& rule : judgment.rules) {
      DeferralAnalysis(calculus, total, rule).run();
    }
  }
}

}  // namespace fand
