#include "oracle/smt/encoder.h"

#include <algorithm>

namespace fand {
namespace {

// What can be said of a rule that cannot be encoded: its inputs' outermost constructors.
z3::expr outer_shape(Theory& theory, const spec::Rule& rule, const Exprs& arguments) {
  Exprs tests;
  for (std::size_t place = 0; place < rule.conclusion.inputs.size(); ++place) {
    const spec::Schema& input = rule.conclusion.inputs[place];
    if (input.kind != spec::Schema::Kind::Constructor) {
      continue;
    }
    const Datatypes::Constructor* constructor = theory.datatypes.constructor(input.index);
    const z3::expr is_it = constructor == nullptr ? theory.context.bool_val(false)
                                                  : constructor->test(arguments[place]);
    tests.push_back(theory.calculus.grammar.productions[input.index].binders == 0
                        ? is_it
                        : is_it || theory.datatypes.is_other(input.sort, arguments[place]));
  }
  return all_of(theory.context, tests);
}

}  // namespace

Encoder::Encoder(Theory& theory, const spec::Rule& rule, const RuleReading& reading,
                 bool is_quantified)
    : quantified(is_quantified), theory_(theory), rule_(rule), reading_(reading) {
  for (const spec::Metavariable& metavariable : rule.metavariables) {
    values_.push_back(metavariable.is_invented ? std::optional(theory.datatypes.opening_name())
                                               : std::nullopt);
  }
}

void Encoder::bind(const Exprs& variables) {
  std::ranges::copy(variables, values_.begin());
}

void Encoder::match_inputs(const Exprs& inputs) {
  for (const bool bare : {true, false}) {
    for (std::size_t place = 0; place < rule_.conclusion.inputs.size(); ++place) {
      const spec::Schema& pattern = rule_.conclusion.inputs[place];
      if ((pattern.kind == spec::Schema::Kind::Metavariable) == bare) {
        match(pattern, inputs[place]);
      }
    }
  }
}

void Encoder::match(const spec::Schema& pattern, const z3::expr& term) {
  if (pattern.kind == spec::Schema::Kind::Metavariable && !values_[pattern.index]) {
    values_[pattern.index] = term;
  } else if (pattern.kind == spec::Schema::Kind::Constructor) {
    const Datatypes::Constructor& constructor = *theory_.datatypes.constructor(pattern.index);
    conditions.push_back(constructor.test(term));
    for (const bool binders : {true, false}) {
      for (std::size_t place = 0; place < pattern.children.size(); ++place) {
        if (constructor.fields[place].has_value() != binders) {
          match(pattern.children[place],
                binders ? theory_.datatypes.opening_name() : constructor.field(place, term));
        }
      }
    }
  } else if (pattern.kind != spec::Schema::Kind::Wildcard) {
    const z3::expr wanted = pattern.is_computed() ? computed_.at(&pattern) : build(pattern);
    conditions.push_back(term == wanted);
  }
}

Exprs Encoder::build_all(const std::vector<spec::Schema>& schemas) {
  Exprs terms;
  for (const spec::Schema& schema : schemas) {
    terms.push_back(build(schema));
  }
  return terms;
}

z3::expr Encoder::build(const spec::Schema& schema) {
  Datatypes& datatypes = theory_.datatypes;
  switch (schema.kind) {
    case spec::Schema::Kind::Metavariable:
      return values_[schema.index].value();
    case spec::Schema::Kind::Literal:
      return datatypes.literal(static_cast<Leaf>(schema.index), schema.number, schema.text);
    case spec::Schema::Kind::Substitution:
      return build(schema.children[2]);
    case spec::Schema::Kind::Call:
      break;
    default: {
      const Datatypes::Constructor& constructor = *datatypes.constructor(schema.index);
      z3::expr_vector fields(theory_.context);
      for (std::size_t place = 0; place < schema.children.size(); ++place) {
        if (constructor.fields[place]) {
          fields.push_back(build(schema.children[place]));
        }
      }
      return constructor.make(fields);
    }
  }
  const Term known = theory_.properties.value_of(schema).value_or(nullptr);
  if (const std::optional<z3::expr> value =
          known == nullptr ? std::nullopt : datatypes.value(known)) {
    return *value;
  }
  const Exprs arguments = build_all(schema.children);
  conditions.push_back(theory_.is_defined(schema.index, arguments));
  return theory_.value_of(schema.index, arguments);
}

void Encoder::require_values(const spec::Schema& schema) {
  for (const spec::Schema* call : partial_calls(theory_.properties, schema)) {
    const Exprs arguments = build_all(call->children);
    conditions.push_back(theory_.is_defined(call->index, arguments));
  }
}

void Encoder::compute_parts(const spec::Schema& pattern) {
  if (pattern.is_computed()) {
    computed_.emplace(&pattern, build(pattern));
    return;
  }
  std::ranges::for_each(pattern.children, [&](const spec::Schema& child) { compute_parts(child); });
}

// What a negated premise builds is outside the negation.
void Encoder::add_premises(std::size_t first, std::size_t last) {
  for (std::size_t index = first; index < last; ++index) {
    const spec::Formula& premise = rule_.premises[index];
    const Exprs inputs = build_all(premise.inputs);
    std::ranges::for_each(premise.outputs, [&](const auto& output) { compute_parts(output); });
    if (!premise.negated) {
      add_positive(premise, reading_.demands[index], inputs);
      continue;
    }
    Encoder inner(theory_, rule_, reading_, true);
    inner.values_ = values_;
    inner.computed_ = computed_;
    inner.add_positive(premise, reading_.demands[index], inputs);
    conditions.push_back(!exists(inner.outputs, all_of(theory_.context, inner.conditions)));
  }
}

void Encoder::add_positive(const spec::Formula& premise, PlaceSet demand, const Exprs& inputs) {
  switch (premise.kind) {
    case spec::Formula::Kind::Match:
      match(premise.outputs[0], inputs[0]);
      break;
    case spec::Formula::Kind::Fresh:
      match(premise.outputs[0], theory_.datatypes.opening_name());
      break;
    case spec::Formula::Kind::Lookup:
      match(premise.outputs[0],
            theory_.entry(premise.inputs[0].sort, inputs[0], premise.inputs[1].sort, inputs[1]));
      break;
    case spec::Formula::Kind::Occurs:
      conditions.push_back(
          theory_.occurs(premise.inputs[0].sort, inputs[0], premise.inputs[1].sort, inputs[1]));
      break;
    default:
      if (!theory_.calculus.judgments[premise.judgment].is_function) {
        add_relation(premise, demand, inputs);
        break;
      }
      conditions.push_back(theory_.is_defined(premise.judgment, inputs));
      if (demand != 0) {
        match(premise.outputs[0], theory_.value_of(premise.judgment, inputs));
      }
  }
}

// The atom comes before the conditions on its outputs.
void Encoder::add_relation(const spec::Formula& premise, PlaceSet demand, const Exprs& inputs) {
  Exprs arguments = inputs;
  std::vector<std::pair<const spec::Schema*, z3::expr>> taken_apart;
  for (std::size_t place = 0; place < premise.outputs.size(); ++place) {
    const spec::Schema& pattern = premise.outputs[place];
    const bool is_bare = pattern.kind == spec::Schema::Kind::Metavariable;
    if (!has_place(demand, place)) {
      continue;
    }
    if (is_bare && values_[pattern.index]) {
      arguments.push_back(*values_[pattern.index]);
      continue;
    }
    const std::string name = is_bare ? rule_.metavariables[pattern.index].name : "";
    arguments.push_back(outputs.emplace_back(theory_.constant(name, pattern.sort, quantified)));
    output_sorts.push_back(pattern.sort);
    if (is_bare) {
      values_[pattern.index] = arguments.back();
    } else {
      taken_apart.emplace_back(&pattern, arguments.back());
    }
  }
  conditions.push_back(theory_.holds(premise.judgment, demand, arguments));
  atoms.push_back({premise.judgment, demand, arguments, conditions.back()});
  for (const auto& [pattern, output] : taken_apart) {
    match(*pattern, output);
  }
}

RuleCase rule_case(Theory& theory, const spec::Rule& rule, PlaceSet demand, const Exprs& arguments,
                   const std::optional<z3::expr>& height) {
  z3::context& context = theory.context;
  const spec::Formula& conclusion = rule.conclusion;
  const spec::Judgment& judgment = theory.calculus.judgments[conclusion.judgment];
  const z3::expr otherwise = outer_shape(theory, rule, arguments) &&
                             theory.unknown(rule, judgment.is_function ? 0 : demand, arguments);
  const RuleReading& reading = theory.readings.of(rule, demand);
  if (!reading.is_exact) {
    return {otherwise, otherwise, context.bool_val(false), std::nullopt};
  }

  Encoder encoder(theory, rule, reading, true);
  encoder.match_inputs(arguments);
  encoder.add_premises(0, rule.premises.size());
  std::optional<z3::expr> result;
  for (std::size_t place = 0, next = conclusion.inputs.size(); place < conclusion.outputs.size();
       ++place) {
    if (!has_place(demand, place)) {
      encoder.require_values(conclusion.outputs[place]);
    } else if (const z3::expr built = encoder.build(conclusion.outputs[place]);
               !judgment.is_function) {
      encoder.conditions.push_back(arguments[next++] == built);
    } else if (encoder.outputs.empty()) {
      result = built;  // Otherwise it depends on which answer comes first.
    }
  }

  Exprs lower = encoder.conditions;
  for (const Encoder::Atom& atom : encoder.atoms) {
    const std::optional<z3::expr> own = theory.height(atom.formula);
    if (height && own && atom.judgment == conclusion.judgment) {
      lower.push_back(*own >= 0 && *own < *height);
    }
  }
  RuleCase found{exists(encoder.outputs, all_of(context, encoder.conditions)),
                 exists(encoder.outputs, all_of(context, lower)), context.bool_val(true), result};
  if (reading.opened.empty()) {
    return found;
  }
  Exprs unused;
  for (const SortId names : reading.opened) {
    for (std::size_t place = 0; place < judgment.inputs.size(); ++place) {
      unused.push_back(!theory.occurs(names, theory.datatypes.opening_name(),
                                      judgment.inputs[place], arguments[place]));
    }
  }
  found.is_exact = all_of(context, unused);
  found.applies = z3::ite(found.is_exact, found.applies, otherwise);
  found.applies_lower = z3::ite(found.is_exact, found.applies_lower, otherwise);
  return found;
}

}  // namespace fand
