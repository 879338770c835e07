#include "oracle/solver/clause.h"

#include <algorithm>
#include <utility>

namespace fand {
namespace {

using Kind = Pattern::Kind;

// What can be said of a rule that cannot be encoded: its inputs' outermost constructors.
z3::expr outer_shape(Theory& theory, const Rule& rule, const Exprs& arguments) {
  Exprs tests;
  for (std::size_t place = 0; place < rule.inputs.size(); ++place) {
    const Pattern& input = rule.inputs[place];
    if (input.kind != Kind::Node) {
      continue;
    }
    const Datatypes::Constructor* constructor = theory.datatypes.constructor(input.index);
    const z3::expr is_it = constructor == nullptr ? theory.context.bool_val(false)
                                                  : constructor->test(arguments[place]);
    const SortId sort = theory.calculus.grammar.productions[input.index].sort;
    tests.push_back(
        input.binders == 0 ? is_it : is_it || theory.datatypes.is_other(sort, arguments[place]));
  }
  return all_of(theory.context, tests);
}

}  // namespace

void Clause::match_inputs(const Exprs& inputs) {
  std::ranges::copy(inputs, slots_.begin());
  for (std::size_t place = 0; place < rule_.inputs.size(); ++place) {
    match(rule_.inputs[place], inputs[place]);
  }
}

void Clause::match(const Pattern& pattern, const z3::expr& term) {
  if (pattern.kind == Kind::Bind) {
    slots_[pattern.index] = term;
  } else if (pattern.kind == Kind::Node) {
    const Datatypes::Constructor* constructor = theory_.datatypes.constructor(pattern.index);
    exact = exact && constructor != nullptr;
    if (!exact) {
      return;
    }
    conditions.push_back(constructor->test(term));
    for (const bool binders : {true, false}) {
      for (std::size_t place = 0; place < pattern.children.size(); ++place) {
        if (const auto& field = constructor->fields[place]; field.has_value() != binders) {
          match(pattern.children[place],
                binders ? theory_.datatypes.opening_name() : (*field)(term));
        }
      }
    }
  } else if (const auto wanted = pattern.kind == Kind::Any ? std::nullopt : build(pattern)) {
    conditions.push_back(term == *wanted);
  }
}

std::optional<z3::expr> Clause::build(const Pattern& pattern) {
  Datatypes& datatypes = theory_.datatypes;
  const auto is_opening = [&](const Pattern& name) {
    return name.kind == Kind::Slot && slots_[name.index] &&
           z3::eq(*slots_[name.index], datatypes.opening_name());
  };
  std::optional<z3::expr> built;
  if (pattern.kind == Kind::Slot) {
    built = slots_[pattern.index];
  } else if (pattern.kind == Kind::Constant) {
    built = datatypes.literal(static_cast<Leaf>(pattern.index), pattern.number, pattern.text);
  } else if (pattern.kind == Kind::Substitute) {
    built = is_opening(pattern.children[0]) && is_opening(pattern.children[1])
                ? build(pattern.children[2])
                : std::nullopt;
  } else if (const Datatypes::Constructor* constructor = datatypes.constructor(pattern.index)) {
    z3::expr_vector fields(theory_.context);
    for (std::size_t place = 0; place < pattern.children.size(); ++place) {
      if (!constructor->fields[place]) {
        exact = exact && is_opening(pattern.children[place]);
      } else if (const std::optional<z3::expr> field = build(pattern.children[place])) {
        fields.push_back(*field);
      }
    }
    built = exact ? std::optional(constructor->make(fields)) : std::nullopt;
  }
  exact = exact && built.has_value();
  return built;
}

SortId Clause::sort_of(const Pattern& pattern) const {
  if (pattern.kind == Kind::Substitute) {
    return sort_of(pattern.children[2]);
  }
  return pattern.kind == Kind::Slot ? rule_.slots[pattern.index].sort
                                    : theory_.calculus.grammar.productions[pattern.index].sort;
}

void Clause::add_steps(std::size_t first, std::size_t last) {
  for (std::size_t index = first; exact && index < last; ++index) {
    add_step(rule_.steps[index]);
  }
}

void Clause::add_step(const Step& step) {
  // A fresh name stays unknown, which matters only if something that is needed mentions it.
  const bool is_idle = step.kind == Step::Kind::Call && step.demand[demand_] == 0 &&
                       theory_.properties.is_total(step.judgment);
  if (is_idle || step.kind == Step::Kind::Fresh) {
    return;
  }
  Exprs inputs;
  for (const Pattern& input : step.inputs) {
    inputs.push_back(build(input).value_or(theory_.context.bool_val(false)));
  }
  if (exact && !step.negated) {
    add_positive(step, inputs);
  }
  if (!exact || !step.negated) {
    return;
  }
  Clause inner(theory_, rule_, demand_, true);
  inner.slots_ = slots_;
  inner.add_positive(step, inputs);
  exact = inner.exact;
  conditions.push_back(!exists(inner.outputs, all_of(theory_.context, inner.conditions)));
}

void Clause::match_output(const Step& step, std::size_t place, const z3::expr& term) {
  slots_[step.first_slot + place] = term;
  match(step.outputs[place], term);
}

void Clause::add_positive(const Step& step, const Exprs& inputs) {
  if (step.kind == Step::Kind::Match) {
    match_output(step, 0, inputs[0]);
  } else if (step.kind == Step::Kind::Lookup) {
    match_output(step, 0, theory_.entry(sort_of(step.inputs[0]), inputs[0], inputs[1]));
  } else if (step.kind == Step::Kind::Occurs) {
    conditions.push_back(theory_.occurs(inputs[0], sort_of(step.inputs[1]), inputs[1]));
  } else if (theory_.calculus.judgments[step.judgment].is_function) {
    add_call(step, inputs);
  } else {
    add_relation(step, inputs);
  }
}

void Clause::add_call(const Step& step, const Exprs& inputs) {
  if (theory_.calculus.judgments[step.judgment].has_rules() &&
      std::ranges::all_of(step.inputs, is_ground)) {
    const std::optional<z3::expr> value = theory_.evaluate(step);
    exact = value.has_value();
    if (value) {
      match_output(step, 0, *value);
    }
    return;
  }
  conditions.push_back(theory_.is_defined(step.judgment, inputs));
  match_output(step, 0, theory_.value_of(step.judgment, inputs));
}

void Clause::add_relation(const Step& step, const Exprs& inputs) {
  const PlaceSet demand = step.demand[demand_];
  Exprs arguments = inputs;
  for (std::size_t place = 0; place < step.outputs.size(); ++place) {
    const Pattern& pattern = step.outputs[place];
    if (!has_place(demand, place)) {
      continue;
    }
    if (pattern.kind == Kind::Slot && slots_[pattern.index]) {
      arguments.push_back(*slots_[pattern.index]);
    } else {
      const SortId sort = theory_.calculus.judgments[step.judgment].outputs[place];
      arguments.push_back(outputs.emplace_back(theory_.constant(pattern.text, sort, quantified)));
      output_sorts.push_back(sort);
    }
    match_output(step, place, arguments.back());
  }
  conditions.push_back(theory_.holds(step.judgment, demand, arguments));
  atoms.push_back({&step, arguments, conditions.back()});
}

RuleCase rule_case(Theory& theory, const Rule& rule, PlaceSet demand, const Exprs& arguments,
                   const std::optional<z3::expr>& height) {
  z3::context& context = theory.context;
  const Judgment& judgment = theory.calculus.judgments[rule.judgment];
  const Exprs inputs(arguments.begin(), arguments.begin() + std::ssize(rule.inputs));
  Clause clause(theory, rule, demand, true);
  clause.exact = !opens_binders(rule) || theory.properties.opens_binders_plainly(rule, demand);
  clause.match_inputs(inputs);
  clause.add_steps(0, rule.steps.size());
  std::optional<z3::expr> result;
  for (std::size_t place = 0, next = inputs.size(); clause.exact && place < rule.outputs.size();
       ++place) {
    result = has_place(demand, place) ? clause.build(rule.outputs[place]) : std::nullopt;
    if (result && !judgment.is_function) {
      clause.conditions.push_back(arguments[next++] == *result);
    }
  }
  const z3::expr otherwise =
      outer_shape(theory, rule, arguments) && theory.unknown(rule, demand, arguments);
  if (!clause.exact || (judgment.is_function && !clause.outputs.empty())) {
    return {otherwise, otherwise, context.bool_val(false), std::nullopt};
  }

  Exprs lower = clause.conditions;
  for (const Clause::Atom& atom : clause.atoms) {
    const std::optional<z3::expr> own = theory.height(atom.formula);
    if (height && own && atom.step->judgment == rule.judgment) {
      lower.push_back(*own >= 0 && *own < *height);
    }
  }
  RuleCase found{exists(clause.outputs, all_of(context, clause.conditions)),
                 exists(clause.outputs, all_of(context, lower)), context.bool_val(true), result};
  if (opens_binders(rule)) {
    Exprs fresh;
    for (std::size_t place = 0; place < inputs.size(); ++place) {
      fresh.push_back(
          !theory.occurs(theory.datatypes.opening_name(), judgment.inputs[place], inputs[place]));
    }
    found.is_exact = all_of(context, fresh);
    found.applies = z3::ite(found.is_exact, found.applies, otherwise);
    found.applies_lower = z3::ite(found.is_exact, found.applies_lower, otherwise);
  }
  return found;
}

}  // namespace fand
