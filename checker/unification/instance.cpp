#include "checker/unification/instance.h"

#include <algorithm>

#include "checker/notation/tree.h"

namespace fand::unification {

using spec::Formula;
using spec::Schema;

bool Instance::begin(const Opens& inputs, bool may_keep_binders) {
  keeps_binders_ = may_keep_binders;
  invent_binders(inputs);
  const bool holds = match(rule_->conclusion.inputs, inputs);
  keeps_binders_ = false;
  return holds;
}

void Instance::assume(const Opens& given) {
  std::ranges::copy(given, values.begin());
  invent_binders(given);
}

void Instance::invent_binders(const Opens& given) {
  seen_.insert(seen_.end(), given.begin(), given.end());
  std::erase(seen_, nullptr);
  for (std::size_t index = 0; index < values.size(); ++index) {
    const spec::Metavariable& each = rule_->metavariables[index];
    if (each.is_invented && values[index] == nullptr) {
      values[index] = new_name(
          {Schema::Kind::Metavariable, static_cast<std::uint16_t>(index), each.sort}, nullptr);
    }
  }
}

std::optional<Claim> Instance::claim_of(const Formula& premise) {
  Claim claim{premise.kind, premise.negated, premise.judgment, {}, {}};
  if (premise.kind == Formula::Kind::Fresh) {
    claim.outputs = {values[premise.outputs[0].index] = new_name(premise.outputs[0], nullptr)};
    return claim;
  }
  for (const Schema& input : premise.inputs) {
    claim.inputs.push_back(term_for(input));
  }
  if (std::ranges::count(claim.inputs, nullptr) > 0) {
    return std::nullopt;
  }
  if (premise.negated) {
    Instance local = *this;
    local.is_in_negation_ = true;
    for (const Schema& output : premise.outputs) {
      claim.outputs.push_back(local.term_for(output));
    }
    return std::ranges::count(claim.outputs, nullptr) == 0 ? std::optional(claim) : std::nullopt;
  }
  for (const Schema& output : premise.outputs) {
    seen_.push_back(claim.outputs.emplace_back(bindings_->unknown(output.sort)));
  }
  return match(premise.outputs, claim.outputs) ? std::optional(claim) : std::nullopt;
}

bool Instance::conclude(const Opens& outputs) {
  return std::ranges::equal(rule_->conclusion.outputs, outputs,
                            [&](const Schema& schema, Open* output) {
                              Open* built = term_for(schema);
                              return built != nullptr && bindings_->unify(built, output);
                            });
}

// Those that are just a metavariable are matched first.
bool Instance::match(const std::vector<Schema>& schemas, const Opens& terms) {
  for (const bool bare : {true, false}) {
    for (std::size_t place = 0; place < schemas.size(); ++place) {
      const Schema& schema = schemas[place];
      if ((schema.kind == Schema::Kind::Metavariable) != bare) {
        continue;
      }
      if (bare && values[schema.index] == nullptr) {
        values[schema.index] = terms[place];
      } else if (Open* pattern = term_for(schema, terms[place]);
                 pattern == nullptr || !bindings_->unify(terms[place], pattern)) {
        return false;
      }
    }
  }
  return true;
}

Open* Instance::unknown_for(const Schema& schema) {
  Open* unknown = bindings_->unknown(schema.sort);
  if (is_in_negation_) {
    unknown->age = Bindings::kLocal;
    unknown->spelling = schema.kind == Schema::Kind::Wildcard
                            ? "_"
                            : spelling(rule_->metavariables[schema.index].name);
  }
  return unknown;
}

Open* Instance::term_for(const Schema& schema, Open* like) {
  switch (schema.kind) {
    case Schema::Kind::Metavariable: {
      Open*& value = values[schema.index];
      return value = value != nullptr ? value : unknown_for(schema);
    }
    case Schema::Kind::Wildcard:
      return unknown_for(schema);
    case Schema::Kind::Literal:
      return bindings_->whole(
          bindings_->store.leaf(static_cast<Leaf>(schema.index), schema.number, schema.text),
          schema.sort);
    case Schema::Kind::Constructor:
      return node_for(schema, like);
    default:
      break;
  }
  Opens parts;
  for (const Schema& child : schema.children) {
    if (parts.emplace_back(term_for(child)) == nullptr) {
      return nullptr;
    }
  }
  return schema.kind == Schema::Kind::Call ? call_(schema.index, std::move(parts))
                                           : bindings_->substituted(parts[0], parts[1], parts[2]);
}

// Binders are opened before their scopes are matched.
Open* Instance::node_for(const Schema& schema, Open* like) {
  const Production& production = bindings_->grammar.productions[schema.index];
  const bool is_like = like != nullptr && !Bindings::resolved(like)->is_unknown() &&
                       Bindings::resolved(like)->constructor == schema.index;
  const Opens likes = is_like ? bindings_->children_of(like) : Opens(schema.children.size());
  Opens children(schema.children.size());
  for (const bool binders : {true, false}) {
    for (std::size_t place = 0; place < children.size(); ++place) {
      const Schema& child = schema.children[place];
      if (production.binds_at(place) != binders) {
        continue;
      }
      const bool is_unbound =
          child.kind == Schema::Kind::Metavariable && values[child.index] == nullptr;
      if (binders && (is_unbound || child.kind == Schema::Kind::Wildcard)) {
        children[place] = new_name(child, likes[place]);
        (is_unbound ? values[child.index] : children[place]) = children[place];
        continue;
      }
      children[place] = term_for(child, likes[place]);
      if (children[place] == nullptr) {
        return nullptr;
      }
    }
  }
  return bindings_->node(schema.index, std::move(children));
}

Open* Instance::new_name(const Schema& binder, Open* like) {
  const Term old = like == nullptr ? nullptr : Bindings::resolved(like)->term;
  Open* name = nullptr;
  if (old != nullptr && keeps_binders_) {
    Open* of_any_sort = bindings_->whole(old, kNoSort);
    const auto has_it = [&](Open* term) { return bindings_->may_mention(of_any_sort, term); };
    name = std::ranges::none_of(seen_, has_it) ? like : nullptr;
  }
  if (name == nullptr) {
    const std::string_view own = binder.kind == Schema::Kind::Metavariable
                                     ? spelling(rule_->metavariables[binder.index].name)
                                     : "";
    name = bindings_->new_name(binder.sort, old != nullptr ? old->text() : own);
    for (Open* term : seen_) {
      bindings_->keep_out(name, term);
    }
  }
  return seen_.emplace_back(name);
}

}  // namespace fand::unification
