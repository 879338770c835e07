#include "checker/rules/deferral.h"

#include <algorithm>
#include <functional>

#include "checker/rules/totality.h"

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
  return grows && !judgment.is_function &&
         std::ranges::count(judgment.inputs, judgment.outputs[place]) == 0;
}

// Goes through a rule from its conclusion's outputs back to its first step.
class DeferralAnalysis {
 public:
  DeferralAnalysis(const Calculus& calculus, const std::vector<bool>& total, Rule& rule)
      : calculus_(calculus),
        total_(total),
        rule_(rule),
        needed_(rule.frame_size),
        used_later_(rule.frame_size) {}

  void run() {
    const PlaceSet deferred = calculus_.judgments[rule_.judgment].deferred;
    for (std::size_t place = 0; place < rule_.outputs.size(); ++place) {
      mark({&rule_.outputs[place], 1}, has_place(deferred, place) ? used_later_ : needed_);
    }
    for (auto step = rule_.steps.rbegin(); step != rule_.steps.rend(); ++step) {
      visit(*step);
    }
    const auto last =
        std::find_if_not(rule_.steps.rbegin(), rule_.steps.rend(), std::mem_fn(&Step::is_deferred));
    rule_.searched_steps = static_cast<std::size_t>(rule_.steps.rend() - last);
  }

 private:
  static void mark(std::span<const Pattern> patterns, std::vector<bool>& slots) {
    for (const Pattern& pattern : patterns) {
      for_each_part(pattern, [&](const Pattern& part) {
        if (part.kind == Pattern::Kind::Slot) {
          slots[part.index] = true;
        }
      });
    }
  }

  void visit(Step& step) {
    const bool cannot_fail =
        step.kind == Step::Kind::Fresh || (step.kind == Step::Kind::Call && total_[step.judgment]);
    step.is_deferred = step.is_indexed || (cannot_fail && !needs_all_ && !needed_[step.first_slot]);
    mark(step.outputs, used_later_);
    if (!step.is_deferred) {
      mark(step.inputs, needed_);
      mark(step.outputs, needed_);
      needs_all_ = needs_all_ || chooses_a_name(step);
      step.reads_deferred = step.asks_judgment() && reads_deferred(step);
    }
    mark(step.inputs, used_later_);
  }

  // A new name must be free in no earlier slot, so none of those can wait. The name of a binder
  // that is opened does not matter if it reaches only outputs that are built at once.
  [[nodiscard]] bool chooses_a_name(const Step& step) const {
    bool chooses = step.kind == Step::Kind::Fresh;
    for (const Pattern& output : step.outputs) {
      for_each_part(output, [&](const Pattern& part) {
        for (std::size_t place = 0; part.binders != 0 && place < part.children.size(); ++place) {
          const Production& production = calculus_.grammar.productions[part.index];
          chooses = chooses || ((production.binds_at(place) || production.scopes[place] != 0) &&
                                binds_what_is_used_later(part.children[place]));
        }
      });
    }
    return chooses;
  }

  [[nodiscard]] bool binds_what_is_used_later(const Pattern& pattern) const {
    return (pattern.kind == Pattern::Kind::Bind && used_later_[pattern.index]) ||
           std::ranges::any_of(pattern.children,
                               [&](const Pattern& part) { return binds_what_is_used_later(part); });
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
  std::vector<bool> needed_;      // By the search.
  std::vector<bool> used_later_;  // By any later step, or by a deferred output.
  bool needs_all_ = false;
};

}  // namespace

// Finishing an answer must not wait on a goal that is being searched, so a deferred step may not
// lead back to a deferred output. Nor may it lead to a primitive or an external, which may throw.
void plan_deferral(Calculus& calculus) {
  std::vector<bool> avoided;
  for (Judgment& judgment : calculus.judgments) {
    judgment.deferred = 0;
    for (std::size_t place = 0; place < judgment.outputs.size(); ++place) {
      judgment.deferred |= is_translation(judgment, place) ? 1U << place : 0;
    }
    avoided.push_back(judgment.deferred != 0 || !judgment.has_rules());
  }
  const std::vector<bool> total = total_functions(calculus, std::move(avoided));
  for (Judgment& judgment : calculus.judgments) {
    for (Rule& rule : judgment.rules) {
      DeferralAnalysis(calculus, total, rule).run();
    }
  }
}

}  // namespace fand
