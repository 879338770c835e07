#include "oracle/solver/rule_properties.h"

#include <algorithm>
#include <bit>
#include <functional>
#include <set>

namespace fand {
namespace {

using Kind = Pattern::Kind;
using Slots = std::set<SlotId>;

bool has_part(const Pattern& pattern, const std::function<bool(const Pattern&)>& test) {
  bool found = false;
  for_each_part(pattern, [&](const Pattern& part) { found = found || test(part); });
  return found;
}

bool has_binder(const Pattern& pattern) {
  return has_part(pattern, [](const Pattern& part) { return part.binders != 0; });
}

bool mentions(const Pattern& pattern, const Slots& slots) {
  return has_part(pattern, [&](const Pattern& part) {
    return part.kind == Kind::Slot && slots.contains(part.index);
  });
}

void add_bound(const Pattern& pattern, Slots& slots) {
  for_each_part(pattern, [&](const Pattern& part) {
    if (part.kind == Kind::Bind) {
      slots.insert(part.index);
    }
  });
}

// Each argument is the conclusion's in that place or a part of it, and some argument is a part.
bool is_on_parts(const Rule& rule, const Step& call) {
  bool shrinks = false;
  for (std::size_t place = 0; place < call.inputs.size(); ++place) {
    const Pattern& argument = call.inputs[place];
    const auto is_argument = [&](const Pattern& part) {
      return (part.kind == Kind::Bind || part.kind == Kind::Slot) && part.index == argument.index;
    };
    if (argument.kind != Kind::Slot ||
        (argument.index != place && !has_part(rule.inputs[place], is_argument))) {
      return false;
    }
    shrinks = shrinks || (argument.index != place && rule.inputs[place].kind == Kind::Node);
  }
  return shrinks;
}

// Follows the names that a rule opens, and the slots in which they may be free.
class Openings {
 public:
  explicit Openings(const Grammar& grammar) : grammar_(grammar) {}

  // False if the pattern opens binders in a way that one name cannot.
  bool open(const Pattern& pattern) {
    if (pattern.binders == 0) {
      return std::ranges::all_of(pattern.children,
                                 [&](const Pattern& child) { return open(child); });
    }
    const auto binder = static_cast<std::size_t>(std::countr_zero(pattern.binders));
    const Pattern& name = pattern.children[binder];
    if (std::popcount(pattern.binders) > 1 || (name.kind == Kind::Slot && first_ != name.index)) {
      return false;
    }
    first_ = first_ || name.kind != Kind::Bind ? first_ : name.index;
    Slots& tainted = name.kind != Kind::Any && first_ == name.index ? under_first_ : under_other_;
    add_bound(name, tainted);
    for (std::size_t place = 0; place < pattern.children.size(); ++place) {
      const Pattern& child = pattern.children[place];
      const bool is_scope = grammar_.productions[pattern.index].scopes[place] != 0;
      const bool compares =
          has_part(child, [](const Pattern& part) { return part.kind == Kind::Slot; });
      if (is_scope ? has_binder(child) || (compares && &tainted == &under_other_) : !open(child)) {
        return false;
      }
      if (is_scope) {
        add_bound(child, tainted);
      }
    }
    return true;
  }

  // Whether what is under another binder is only used as `[first/other]part`.
  [[nodiscard]] bool is_renamed(const Pattern& pattern) const {
    if (pattern.kind == Kind::Substitute && pattern.children[0].kind == Kind::Slot &&
        first_ == pattern.children[0].index && under_other_.contains(pattern.children[1].index)) {
      return !mentions(pattern.children[2], under_first_);
    }
    return (pattern.kind != Kind::Slot || !under_other_.contains(pattern.index)) &&
           std::ranges::all_of(pattern.children,
                               [&](const Pattern& child) { return is_renamed(child); });
  }

  bool pass(const Step& step) {
    const auto is_tainted = [&](const Pattern& input) {
      return mentions(input, under_first_) || mentions(input, under_other_);
    };
    for (std::size_t place = 0;
         std::ranges::any_of(step.inputs, is_tainted) && place < step.outputs.size(); ++place) {
      under_first_.insert(static_cast<SlotId>(step.first_slot + place));
      add_bound(step.outputs[place], under_first_);
    }
    const auto is_fine = [&](const Pattern& pattern) { return is_renamed(pattern); };
    return std::ranges::all_of(step.inputs, is_fine) &&
           std::ranges::all_of(step.outputs, is_fine) &&
           std::ranges::none_of(step.outputs, has_binder);
  }

  // Whether the opened name is free in what the pattern builds.
  [[nodiscard]] bool escapes(const Pattern& pattern) const {
    if (pattern.kind == Kind::Slot) {
      return under_first_.contains(pattern.index) || under_other_.contains(pattern.index);
    }
    for (std::size_t place = 0; place < pattern.children.size(); ++place) {
      const bool is_bound =
          pattern.binders != 0 && (grammar_.productions[pattern.index].scopes[place] != 0 ||
                                   grammar_.productions[pattern.index].binds_at(place));
      if (!is_bound && escapes(pattern.children[place])) {
        return true;
      }
    }
    return !is_renamed(pattern);
  }

 private:
  const Grammar& grammar_;
  std::optional<SlotId> first_;
  Slots under_first_;
  Slots under_other_;
};

}  // namespace

std::vector<ConstructorId> core_constructors(const Grammar& grammar, SortId sort) {
  std::vector<ConstructorId> ids = grammar.sorts[sort].productions;
  std::erase_if(ids, [&](ConstructorId id) {
    return grammar.productions[id].removed || grammar.productions[id].expansion;
  });
  return ids;
}

bool is_ground(const Pattern& pattern) {
  return !has_part(pattern, [](const Pattern& part) {
    return part.kind != Kind::Node && part.kind != Kind::Constant;
  });
}

bool opens_binders(const Rule& rule) {
  return std::ranges::any_of(rule.inputs, has_binder) ||
         std::ranges::any_of(rule.steps, [](const Step& step) {
           return std::ranges::any_of(step.outputs, has_binder);
         });
}

bool RuleProperties::leads_back(const Step& step, JudgmentId id) const {
  return step.asks_judgment() && graph_.leads_to(step.judgment, id);
}

bool RuleProperties::is_defined_by_rules(JudgmentId id) const {
  const Judgment& judgment = calculus_.judgments[id];
  for (const Rule& rule : judgment.rules) {
    for (const Step& step : rule.steps) {
      const bool by_function =
          step.asks_judgment() && calculus_.judgments[step.judgment].is_function;
      const bool is_safe = judgment.is_function ? step.judgment == id && !step.negated &&
                                                      (is_on_parts(rule, step) ||
                                                       std::ranges::all_of(step.inputs, is_ground))
                                                : !step.negated && !by_function;
      if (leads_back(step, id) && !is_safe) {
        return false;
      }
    }
  }
  return judgment.has_rules();
}

// Whether the equation applies to all arguments that have its constructor at `place`.
bool RuleProperties::is_irrefutable_at(const Rule& equation, std::optional<std::size_t> place) {
  const auto is_open = [](const Pattern& pattern) {
    return pattern.kind == Kind::Any || pattern.kind == Kind::Bind;
  };
  for (std::size_t other = 0; other < equation.inputs.size(); ++other) {
    const Pattern& input = equation.inputs[other];
    if (other == place && input.kind == Kind::Node ? !std::ranges::all_of(input.children, is_open)
                                                   : !is_open(input)) {
      return false;
    }
  }
  return std::ranges::all_of(equation.steps, [&](const Step& step) {
    return step.kind == Step::Kind::Fresh ||
           (step.kind == Step::Kind::Call &&
            (step.judgment == equation.judgment ? is_on_parts(equation, step)
                                                : is_total(step.judgment)));
  });
}

bool RuleProperties::is_total(JudgmentId function) {
  if (total_[function]) {
    return *total_[function];
  }
  total_[function] = false;
  const Judgment& judgment = calculus_.judgments[function];
  const auto covers = [&](std::size_t place) {
    const auto has_equation = [&](ConstructorId id) {
      return std::ranges::any_of(judgment.rules, [&](const Rule& equation) {
        return equation.inputs[place].index == id && is_irrefutable_at(equation, place);
      });
    };
    const SortId sort = judgment.inputs[place];
    return !calculus_.grammar.sorts[sort].leaf &&
           std::ranges::all_of(core_constructors(calculus_.grammar, sort), has_equation);
  };
  bool total = std::ranges::any_of(judgment.rules, [&](const Rule& equation) {
    return is_irrefutable_at(equation, std::nullopt);
  });
  for (std::size_t place = 0; place < judgment.inputs.size(); ++place) {
    total = total || covers(place);
  }
  total_[function] = total && is_defined_by_rules(function);
  return *total_[function];
}

bool RuleProperties::invents_no_names(JudgmentId function) const {
  const auto is_harmless = [&](const Step& step) {
    if (!step.asks_judgment() || step.demand[1] == 0 || step.judgment == function) {
      return step.kind != Step::Kind::Fresh;
    }
    return calculus_.judgments[step.judgment].is_function && invents_no_names(step.judgment);
  };
  return is_defined_by_rules(function) &&
         std::ranges::all_of(calculus_.judgments[function].rules, [&](const Rule& equation) {
           return opens_binders_plainly(equation, 1) &&
                  std::ranges::all_of(equation.steps, is_harmless);
         });
}

bool RuleProperties::opens_binders_plainly(const Rule& rule, PlaceSet demand) const {
  Openings openings(calculus_.grammar);
  if (!std::ranges::all_of(rule.inputs,
                           [&](const Pattern& input) { return openings.open(input); })) {
    return false;
  }
  for (const Step& step : rule.steps) {
    const bool is_needed = step.is_written() || step.demand[demand] != 0;
    if (is_needed && !openings.pass(step)) {
      return false;
    }
  }
  for (std::size_t place = 0; place < rule.outputs.size(); ++place) {
    if (has_place(demand, place) && openings.escapes(rule.outputs[place])) {
      return false;
    }
  }
  return true;
}

}  // namespace fand
