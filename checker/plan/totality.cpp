#include "checker/plan/totality.h"

#include <algorithm>

namespace fand {
namespace {

// Whether the judgment asks itself only about parts of the input at `place`, and otherwise only
// judgments whose search ends.
bool ends_by_recursion_on(const Judgment& judgment, std::size_t place,
                          const std::vector<bool>& ends) {
  return std::ranges::all_of(judgment.rules, [&](const Rule& rule) {
    return std::ranges::all_of(rule.steps, [&](const Step& step) {
      return !step.asks_judgment() || ends[step.judgment] ||
             (step.judgment == rule.judgment && is_part_of(rule.inputs[place], step.inputs[place]));
    });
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
    return step.kind == Step::Kind::Call
               ? step.judgment == equation.judgment || total[step.judgment]
               : step.kind == Step::Kind::Fresh;
  });
}

// A constructor that is removed counts, since a rule may still build it.
bool is_defined_by_cases(const Grammar& grammar, const Judgment& function, std::size_t place,
                         const std::vector<bool>& total) {
  const auto is_covered = [&](ConstructorId constructor) {
    return grammar.productions[constructor].expansion ||
           std::ranges::any_of(function.rules, [&](const Rule& equation) {
             return covers(equation, place, constructor, total);
           });
  };
  const Sort& sort = grammar.sorts[function.inputs[place]];
  return sort.leaf ? is_covered(*sort.leaf) : std::ranges::all_of(sort.productions, is_covered);
}

// The least set that holds each judgment for which `holds(id, place, set)` at some input's place.
template <typename Holds>
std::vector<bool> least_set(const Calculus& calculus, const Holds& holds) {
  std::vector<bool> set(calculus.judgments.size());
  for (std::vector<bool> before; before != set;) {
    before = set;
    for (std::size_t id = 0; id < set.size(); ++id) {
      for (std::size_t place = 0; !set[id] && place < calculus.judgments[id].inputs.size();
           ++place) {
        set[id] = holds(id, place, set);
      }
    }
  }
  return set;
}

}  // namespace

bool is_part_of(const Pattern& whole, const Pattern& argument) {
  return argument.kind == Pattern::Kind::Slot &&
         std::ranges::any_of(whole.children, [&](const Pattern& part) {
           return (part.kind == Pattern::Kind::Bind && part.index == argument.index) ||
                  is_part_of(part, argument);
         });
}

std::vector<bool> total_functions(const Calculus& calculus, const std::vector<bool>& avoided) {
  const std::vector<bool> ends = least_set(calculus, [&](std::size_t id, std::size_t place,
                                                         const std::vector<bool>& so_far) {
    const Judgment& judgment = calculus.judgments[id];
    return judgment.runs_steps() && !avoided[id] && ends_by_recursion_on(judgment, place, so_far);
  });
  return least_set(calculus,
                   [&](std::size_t id, std::size_t place, const std::vector<bool>& so_far) {
                     const Judgment& judgment = calculus.judgments[id];
                     return judgment.is_function && ends[id] &&
                            is_defined_by_cases(calculus.grammar, judgment, place, so_far);
                   });
}

}  // namespace fand
