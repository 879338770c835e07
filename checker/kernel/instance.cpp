#include "checker/kernel/instance.h"

#include <algorithm>

namespace fand::kernel {

using spec::Formula;
using spec::Schema;

namespace {

// Sugar tells the names that it makes apart by what follows a `#`.
std::string spelling_of(const spec::Metavariable& metavariable) {
  return metavariable.name.substr(0, metavariable.name.find('#'));
}

}  // namespace

Instance::Instance(Universe& universe, const spec::Rule& rule, Call call)
    : universe_(&universe), rule_(&rule), call_(std::move(call)) {
  for (const spec::Metavariable& metavariable : rule.metavariables) {
    values.push_back(metavariable.is_invented ? universe.new_name(spelling_of(metavariable))
                                              : nullptr);
  }
}

bool Instance::take_hints(Terms hints, const Terms& inputs) {
  hints_ = std::move(hints);
  inputs_ = inputs;
  for (std::size_t index = 0; index < hints_.size(); ++index) {
    if (!rule_->metavariables[index].is_invented) {
      continue;
    }
    values[index] = hint_if_new(index);
    if (values[index] == nullptr) {
      return false;
    }
  }
  return true;
}

Term Instance::hint_if_new(std::size_t metavariable, Term also) {
  const Term name = hints_.empty() ? nullptr : hints_[metavariable];
  const auto has_it = [&](Term term) { return term != nullptr && universe_->is_free(name, term); };
  const bool is_new = name != nullptr && name->kind == Node::Kind::Name && !has_it(also) &&
                      std::ranges::none_of(inputs_, has_it) && std::ranges::none_of(values, has_it);
  return is_new ? name : nullptr;
}

bool Instance::match(const std::vector<Schema>& schemas, const Terms& terms) {
  for (const bool bare : {true, false}) {
    for (std::size_t place = 0; place < schemas.size(); ++place) {
      const bool is_bare = schemas[place].kind == Schema::Kind::Metavariable;
      if (is_bare == bare && !match(schemas[place], terms[place])) {
        return false;
      }
    }
  }
  return true;
}

bool Instance::match(const Schema& schema, Term term) {
  switch (schema.kind) {
    case Schema::Kind::Wildcard:
      return true;
    case Schema::Kind::Metavariable: {
      Term& value = values[schema.index];
      value = value != nullptr ? value : term;
      return value == term;
    }
    case Schema::Kind::Literal:
      return build(schema) == term;
    case Schema::Kind::Constructor:
      return term->kind == Node::Kind::Form && term->tag == schema.index &&
             match_form(schema, term);
    default:
      return computed_.at(&schema) == term;
  }
}

// A binder is opened with a new name, unless the schema already says which name it has.
bool Instance::match_form(const Schema& schema, Term term) {
  const Production& production = universe_->grammar().productions[schema.index];
  Terms parts = universe_->open(term);
  for (std::size_t place = 0; place < parts.size(); ++place) {
    const Schema& binder = schema.children[place];
    if (production.binds_at(place) && binder.kind == Schema::Kind::Metavariable &&
        values[binder.index] == nullptr) {
      values[binder.index] = hint_if_new(binder.index, term);
    }
    if (!production.binds_at(place) || match(binder, parts[place])) {
      continue;
    }
    const Term name = binder.is_computed() ? computed_.at(&binder) : values[binder.index];
    if (!universe_->rename_binder(schema.index, parts, place, name)) {
      return false;
    }
  }
  for (std::size_t place = 0; place < parts.size(); ++place) {
    if (!match(schema.children[place], parts[place])) {
      return false;
    }
  }
  return true;
}

std::optional<Terms> Instance::build(const std::vector<Schema>& schemas) {
  Terms terms;
  for (const Schema& schema : schemas) {
    if (terms.emplace_back(build(schema)) == nullptr) {
      return std::nullopt;
    }
  }
  return terms;
}

Term Instance::build(const Schema& schema) {
  if (schema.kind == Schema::Kind::Metavariable) {
    return values[schema.index];
  }
  if (schema.kind == Schema::Kind::Literal) {
    return universe_->literal(static_cast<Leaf>(schema.index), schema.number, schema.text);
  }
  const std::optional<Terms> parts = build(schema.children);
  if (!parts) {
    return nullptr;
  }
  if (schema.kind == Schema::Kind::Substitution) {
    return universe_->substitute((*parts)[0], (*parts)[1], (*parts)[2]);
  }
  return schema.kind == Schema::Kind::Call ? call_(schema.index, *parts)
                                           : universe_->make(schema.index, *parts);
}

bool Instance::compute_parts(const Schema& schema) {
  if (schema.is_computed()) {
    return (computed_[&schema] = build(schema)) != nullptr;
  }
  return std::ranges::all_of(schema.children,
                             [&](const Schema& child) { return compute_parts(child); });
}

std::optional<Terms> Instance::inputs_of(const Formula& premise) {
  const auto is_computed = [&](const Schema& output) { return compute_parts(output); };
  std::optional<Terms> inputs = build(premise.inputs);
  return inputs && std::ranges::all_of(premise.outputs, is_computed) ? inputs : std::nullopt;
}

std::optional<Terms> Instance::outputs_of(const Formula& condition, const Terms& inputs) {
  switch (condition.kind) {
    case Formula::Kind::Occurs:
      return universe_->is_free(inputs[0], inputs[1]) ? std::optional(Terms()) : std::nullopt;
    case Formula::Kind::Lookup:
      // An entry's first part is the context before it, and its second is its key.
      for (Term entry = inputs[0]; !entry->children.empty(); entry = entry->children[0]) {
        if (entry->children[1] == inputs[1]) {
          return Terms{entry};
        }
      }
      return std::nullopt;
    case Formula::Kind::Fresh: {
      const std::size_t index = condition.outputs[0].index;
      const Term hint = hint_if_new(index);
      return Terms{hint != nullptr ? hint
                                   : universe_->new_name(spelling_of(rule_->metavariables[index]))};
    }
    case Formula::Kind::Judge:  // A choice.
      if (hints_.empty() || hints_[condition.outputs[0].index] == nullptr) {
        return std::nullopt;
      }
      return Terms{hints_[condition.outputs[0].index]};
    default:
      return inputs;
  }
}

Terms Instance::sketch(const std::vector<Schema>& schemas) {
  Terms terms;
  for (const Schema& schema : schemas) {
    if (schema.is_computed()) {
      terms.push_back(computed_.at(&schema));
    } else if (schema.kind == Schema::Kind::Constructor) {
      terms.push_back(universe_->make(schema.index, sketch(schema.children)));
    } else if (schema.kind == Schema::Kind::Wildcard) {
      terms.push_back(universe_->literal(kHole, 0, "_"));
    } else if (const Term known = build(schema)) {
      terms.push_back(known);
    } else {
      terms.push_back(
          universe_->literal(kHole, 0, spelling_of(rule_->metavariables[schema.index])));
    }
  }
  return terms;
}

}  // namespace fand::kernel
