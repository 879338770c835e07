#include "checker/rules/totality.h"

#include <algorithm>

namespace fand {
namespace {

bool is_part_of(const Pattern& whole, const Pattern& argument) {
  return argument.kind == Pattern::Kind::Slot &&
         std::ranges::any_of(whole.children, [&](const Pattern& part) {
           return part.kind == Pattern::Kind::Bind && part.index == argument.index;
         });
}

// Whether the equation gives a value whenever the input at `place` has this constructor.
bool covers(const Rule& equation, std::size_t place, ConstructorId constructor,
            const std::vector<bool>& total) {
  for (std::size_t other = 0; other < equation.inputs.size(); ++other) {
    const Pattern& input = equation.inputs[other];
    const bool is_case = other == place && input.kind == Pattern::Kind::Node &&
                         input.index == constructor &&
                         std::ranges::all_of(input.children, &Pattern::matches_anything);
    if (!is_case && !input.matches_anything()) {
      return false;
    }
  }
  return std::ranges::all_of(equation.steps, [&](const Step& step) {
    if (step.kind != Step::Kind::Call) {
      return step.kind == Step::Kind::Fresh;
    }
    return step.judgment == equation.judgment
               ? is_part_of(equation.inputs[place], step.inputs[place])
               : total[step.judgment];
  });
}

bool is_defined_by_cases(const Grammar& grammar, const Judgment& function, std::size_t place,
                         const std::vector<bool>& total) {
  const auto is_covered = [&](ConstructorId constructor) {
    const Production& production = grammar.productions[constructor];
    return production.removed || production.expansion ||
           std::ranges::any_of(function.rules, [&](const Rule& equation) {
             return covers(equation, place, constructor, total);
           });
  };
  const Sort& sort = grammar.sorts[function.inputs[place]];
  return sort.leaf ? is_covered(*sort.leaf) : std::ranges::all_of(sort.productions, is_covered);
}

void add_those_leading_to(const Calculus& calculus, std::vector<bool>& judgments) {
  for (std::vector<bool> before; before != judgments;) {
    before = judgments;
    for (const Judgment& judgment : calculus.judgments) {
      for (const Rule& rule : judgment.rules) {
        for (const Step& step : rule.steps) {
          if (step.asks_judgment() && judgments[step.judgment]) {
            judgments[rule.judgment] = true;
          }
        }
      }
    }
  }
}

}  // namespace

std::vector<bool> total_functions(const Calculus& calculus, std::vector<bool> avoided) {
  add_those_leading_to(calculus, avoided);
  std::vector<bool> total(calculus.judgments.size());
  for (std::vector<bool> before; before != total;) {
    before = total;
    for (std::size_t id = 0; id < total.size(); ++id) {
      const Judgment& judgment = calculus.judgments[id];
      if (!judgment.is_function || !judgment.has_rules() || avoided[id]) {
        continue;
      }
      for (std::size_t place = 0; !total[id] && place < judgment.inputs.size(); ++place) {
        total[id] = is_defined_by_cases(calculus.grammar, judgment, place, total);
      }
    }
  }
  return total;
}

}  // namespace fand
