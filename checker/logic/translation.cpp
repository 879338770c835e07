#include "checker/logic/translation.h"

#include <algorithm>
#include <array>
#include <utility>

#include <fmt/core.h>

#include "checker/logic/equations.h"
#include "checker/logic/new_names.h"

namespace fand::logic {
namespace {

using spec::Formula;
using spec::Schema;
using Schemas = std::vector<Schema>;

// Whether the variable is a part of the term, outside any binder.
bool shows(const Expr& term, const Expr& variable) {
  return same(term, variable) || (term->kind == Node::Kind::Constructor &&
                                  std::ranges::any_of(term->parts, [&](const Expr& part) {
                                    return shows(part, variable);
                                  }));
}

// Follows a rule in the order in which the kernel runs it, with variables for its values.
class Translator {
 public:
  Translator(Theory& theory, const spec::Rule& rule)
      : theory_(theory),
        scoping_(theory.scoping),
        rule_(rule),
        values_(rule.metavariables.size()) {}

  std::optional<Clause> rule(std::size_t relation) {
    Clause clause;
    block_ = &clause.premises;
    invent_names();
    Exprs head = match(rule_.conclusion.inputs, {.brings_names = true});
    std::ranges::for_each(rule_.premises, [&](const Formula& premise) { add(premise); });
    append(head, build(rule_.conclusion.outputs));
    clause.conclusion.facts.push_back(holds(relation, std::move(head)));
    return simplified(with_names_new(theory_, clause, provenances_, true));
  }

  Clause proposition(const spec::Proposition& proposition) {
    Clause clause;
    block_ = &clause.premises;
    for (std::size_t index = 0; index < proposition.variables.size(); ++index) {
      values_[index] = declare(proposition.variables[index].sort, proposition.variables[index].name,
                               {.brings_names = true});
      require_unique_keys(values_[index]);
    }
    invent_names();
    std::ranges::for_each(proposition.premises(), [&](const Formula& premise) { add(premise); });
    block_ = &clause.conclusion;
    std::ranges::for_each(proposition.conclusions(),
                          [&](const Formula& conclusion) { add(conclusion); });
    clause = with_names_new(theory_, clause, provenances_, false);
    clause.conclusion = simplified(clause.conclusion).value_or(Block{{}, {disjunction({})}});
    return simplified(clause).value_or(clause);
  }

 private:
  void invent_names() {
    for (std::size_t index = 0; index < values_.size(); ++index) {
      if (rule_.metavariables[index].is_invented) {
        values_[index] = new_name(rule_.metavariables[index].sort, rule_.metavariables[index].name);
      }
    }
  }

  Expr declare(SortId sort, const std::string& name, Provenance provenance) {
    const std::string spelling = name.substr(0, name.find('#'));
    Expr variable =
        spelling.empty() ? theory_.variable(sort) : theory_.variables.make(sort, spelling);
    std::erase_if(provenance.may_hold,
                  [&](int number) { return !scoping_.holds(sort, kinds_.at(number)); });
    provenances_[variable->index] = std::move(provenance);
    block_->variables.push_back(variable);
    known_.push_back(variable);
    return variable;
  }

  Expr new_name(SortId sort, const std::string& name) {
    Expr variable = declare(sort, name, {.is_new_name = true});
    provenances_[variable->index].may_hold = {variable->index};
    kinds_[variable->index] = sort;
    return variable;
  }

  [[nodiscard]] std::string name_of(const Schema& schema) const {
    return schema.kind == Schema::Kind::Metavariable ? rule_.metavariables[schema.index].name : "";
  }

  [[nodiscard]] bool is_open(const Schema& schema) const {
    return schema.kind == Schema::Kind::Wildcard ||
           (schema.kind == Schema::Kind::Metavariable && values_[schema.index] == nullptr);
  }

  Expr bind(const Schema& schema, const Expr& value) {
    return schema.kind == Schema::Kind::Metavariable ? values_[schema.index] = value : value;
  }

  // The new names that may be free in it.
  [[nodiscard]] std::set<int> held_by(const Expr& term) const {
    if (term->is_variable()) {
      return provenances_.at(term->index).may_hold;
    }
    if (term->kind == Node::Kind::Close) {
      std::set<int> held = held_by(term->parts[0]);
      std::ranges::for_each(std::span(term->parts).subspan(1), [&](const Expr& name) {
        held.erase(name->is_variable() ? name->index : 0);
      });
      return held;
    }
    if (term->kind != Node::Kind::Substitution) {
      return held_by(term->parts);
    }
    const Expr& name = term->parts[1];
    std::set<int> held = held_by(term->parts[2]);
    if (name->is_variable() &&
        (term->parts[0]->sort == name->sort ||
         scoping_.replaces_all(term->parts[0]->sort, name->sort, term->sort))) {
      held.erase(name->index);
    }
    held.merge(held_by(term->parts[0]));
    return held;
  }

  [[nodiscard]] std::set<int> held_by(const Exprs& terms) const {
    std::set<int> held;
    std::ranges::for_each(terms, [&](const Expr& term) { held.merge(held_by(term)); });
    return held;
  }

  Exprs match(const Schemas& schemas, const Provenance& source) {
    Exprs terms(schemas.size());
    for (const bool bare : {true, false}) {
      for (std::size_t place = 0; place < schemas.size(); ++place) {
        if ((schemas[place].kind == Schema::Kind::Metavariable) == bare) {
          terms[place] = match(schemas[place], source);
        }
      }
    }
    return terms;
  }

  // To build is to match where nothing is open, but for binders.
  Exprs build(const Schemas& schemas) { return match(schemas, {}); }

  Expr match(const Schema& schema, const Provenance& source) {
    if (is_open(schema)) {
      return bind(schema, declare(schema.sort, name_of(schema), source));
    }
    if (const auto computed = computed_.find(&schema); computed != computed_.end()) {
      return computed->second;
    }
    switch (schema.kind) {
      case Schema::Kind::Metavariable:
        return values_[schema.index];
      case Schema::Kind::Literal:
        return make({.kind = Node::Kind::Literal,
                     .index = schema.index,
                     .sort = schema.sort,
                     .number = schema.number,
                     .text = schema.text});
      case Schema::Kind::Call:
        return ask(schema.index, build(schema.children), {{.sort = schema.sort}})[0];
      case Schema::Kind::Substitution:
        return substitution(build(schema.children));
      default:
        return match_form(schema, source);
    }
  }

  Expr match_form(const Schema& schema, const Provenance& source) {
    const Production& production = scoping_.grammar.productions[schema.index];
    if (production.removed) {
      throw Inexpressible{fmt::format("`{}` mentions a constructor that is removed", rule_.name)};
    }
    Exprs binders(schema.children.size());
    for (std::size_t place = 0; place < binders.size(); ++place) {
      if (const Schema& binder = schema.children[place]; production.binds_at(place)) {
        binders[place] = is_open(binder)
                             ? bind(binder, new_name(production.places[place], name_of(binder)))
                             : match(binder, {});
      }
    }
    Node node{Node::Kind::Constructor, schema.index, production.sort};
    for (const Scoping::Part& part : scoping_.parts(schema.index)) {
      Node body{Node::Kind::Close, 0, part.sort, {nullptr}};
      Provenance inside = source;
      for (const std::size_t binder : part.binders) {
        body.parts.push_back(binders[binder]);
        inside.may_hold.merge(held_by(binders[binder]));
      }
      body.parts[0] = match(schema.children[part.place], inside);
      node.parts.push_back(part.binders.empty() ? body.parts[0] : make(std::move(body)));
    }
    return make(std::move(node));
  }

  Expr substitution(Exprs parts) {
    const SortId sort = parts[2]->sort;
    const SortId kind = parts[1]->sort;
    const bool renames = parts[0]->sort == kind;
    if (renames && scoping_.holds_map_of(sort, kind)) {
      throw Inexpressible{fmt::format("`{}` renames the keys of a map", rule_.name)};
    }
    const bool has_effect =
        scoping_.holds(sort, kind) &&
        (renames || (sort != kind && scoping_.grammar.variable(parts[0]->sort, kind)));
    return has_effect ? make({Node::Kind::Substitution, 0, sort, std::move(parts)}) : parts[2];
  }

  void require_unique_keys(const Expr& term) {
    const Grammar& grammar = scoping_.grammar;
    if (grammar.sorts[term->sort].is_map) {
      block_->facts.push_back(holds(theory_.uniqueness_for(term->sort), {term}));
    }
  }

  // Gives the outputs.
  Exprs ask(JudgmentId id, const Exprs& inputs, const Schemas& patterns) {
    const spec::Judgment& judgment = theory_.calculus.judgments[id];
    const bool has_new_names = theory_.new_names[id] != 0;
    if (theory_.chooses[id] && has_new_names) {
      throw Inexpressible{
          fmt::format("`{}` both chooses terms and gives out new names", judgment.name)};
    }
    const Exprs known = known_;
    Exprs outputs = match(patterns, {.may_hold = held_by(theory_.chooses[id] ? known : inputs),
                                     .brings_names = theory_.chooses[id] || has_new_names});
    if (judgment.is_choice) {
      choose(outputs[0]);
    } else if (judgment.is_function && (is_built_in_function(theory_.calculus, judgment) ||
                                        judgment.helper_key.starts_with("close:"))) {
      compute(judgment, inputs, outputs[0]);
    } else if (!judgment.helper_key.starts_with("redex:")) {
      Exprs terms = inputs;
      append(terms, outputs);
      block_->facts.push_back(holds(theory_.relation_for(id), std::move(terms)));
    }
    for (std::size_t place = 0; place < outputs.size(); ++place) {
      if (has_place(theory_.new_names[id], place)) {
        keep_new(outputs[place], inputs, known);
      }
    }
    return outputs;
  }

  void choose(const Expr& term) {
    const Grammar& grammar = scoping_.grammar;
    const auto holds_map = [&](SortId inner) {
      return inner != term->sort && grammar.sorts[inner].is_map;
    };
    const auto holds_group = [&](SortId inner) {
      return std::ranges::any_of(scoping_.constructors(inner),
                                 [&](ConstructorId id) { return grammar.productions[id].is_link; });
    };
    const std::vector<SortId> within = grammar.sorts_within(term->sort);
    if (std::ranges::any_of(within, holds_map) || std::ranges::any_of(within, holds_group)) {
      throw Inexpressible{fmt::format(
          "`{}` chooses a term that holds a map, or binds a sequence or a pattern", rule_.name)};
    }
    require_unique_keys(term);
  }

  void compute(const spec::Judgment& primitive, const Exprs& inputs, const Expr& result) {
    if (primitive.name == "divide" || primitive.name == "remainder") {
      const Expr zero =
          make({.kind = Node::Kind::Literal, .index = kInteger, .sort = inputs[1]->sort});
      block_->facts.push_back(negation(equation(inputs[1], zero)));
    }
    block_->facts.push_back(equation(result, make({.kind = Node::Kind::Primitive,
                                                   .sort = result->sort,
                                                   .parts = inputs,
                                                   .text = primitive.name})));
  }

  // A name of the output that the rule already has must come from the inputs.
  void keep_new(const Expr& output, const Exprs& inputs, const Exprs& known) {
    for (const SortId kind : scoping_.kinds) {
      const Expr name = theory_.variable(kind);
      std::vector<Block> owners;
      for (const Expr& other : known) {
        const Provenance& provenance = provenances_.at(other->index);
        const std::optional<Fact> occurs = occurrence(scoping_, name, other);
        if (occurs && (provenance.brings_names || provenance.is_new_name) &&
            std::ranges::none_of(inputs, [&](const Expr& input) { return shows(input, other); })) {
          owners.push_back({{}, {*occurs}});
        }
      }
      const std::optional<Fact> given = occurrence(scoping_, name, output);
      if (!given || owners.empty()) {
        continue;
      }
      Block capture{{name},
                    {*given, owners.size() == 1 ? owners[0].facts[0] : disjunction(owners)}};
      for (const Expr& input : inputs) {
        if (const std::optional<Fact> occurs = occurrence(scoping_, name, input)) {
          capture.facts.push_back(negation(*occurs));
        }
      }
      block_->facts.push_back(negation(std::move(capture)));
    }
  }

  void compute_parts(const Schema& schema) {
    if (schema.is_computed()) {
      computed_[&schema] = match(schema, {});
    } else {
      std::ranges::for_each(schema.children, [&](const Schema& child) { compute_parts(child); });
    }
  }

  // A call that has no value fails the rule even under `not`, so calls stay outside.
  void add(const Formula& premise) {
    const Exprs inputs = build(premise.inputs);
    std::ranges::for_each(premise.outputs, [&](const Schema& output) { compute_parts(output); });
    if (!premise.negated) {
      state(premise, inputs);
      return;
    }
    Block denied;
    Block* const outer = std::exchange(block_, &denied);
    const Exprs values = values_;
    const std::size_t known = known_.size();
    state(premise, inputs);
    values_ = values;
    known_.resize(known);
    block_ = outer;
    block_->facts.push_back(negation(std::move(denied)));
    if (premise.kind == Formula::Kind::Occurs && inputs[0]->is_variable() &&
        inputs[1]->is_variable() && !scoping_.is_kind(inputs[1]->sort)) {
      provenances_[inputs[1]->index].may_hold.erase(inputs[0]->index);
    }
  }

  void state(const Formula& premise, const Exprs& inputs) {
    const Provenance source{held_by(inputs)};
    switch (premise.kind) {
      case Formula::Kind::Fresh:
        bind(premise.outputs[0], new_name(premise.outputs[0].sort, name_of(premise.outputs[0])));
        return;
      case Formula::Kind::Occurs:
        block_->facts.push_back(
            occurrence(scoping_, inputs[0], inputs[1]).value_or(disjunction({})));
        return;
      case Formula::Kind::Match: {
        Expr pattern = match(premise.outputs[0], source);
        block_->facts.push_back(equation(inputs[0], std::move(pattern)));
        return;
      }
      case Formula::Kind::Lookup: {
        const Schema& entry = premise.outputs[0];
        Exprs terms = inputs;
        for (const Schema& part : std::span(entry.children).subspan(2)) {
          terms.push_back(match(part, source));
        }
        block_->facts.push_back(holds(theory_.lookup_for(entry.index), std::move(terms)));
        return;
      }
      default:
        ask(premise.judgment, inputs, premise.outputs);
    }
  }

  Theory& theory_;
  const Scoping& scoping_;
  const spec::Rule& rule_;
  Exprs values_;  // By metavariable.
  Exprs known_;   // The variables so far, but for those of negations that have ended.
  std::map<const Schema*, Expr> computed_;
  Provenances provenances_;
  std::map<int, SortId> kinds_;  // Of the new names.
  Block* block_ = nullptr;       // That which gets new variables and facts.
};

}  // namespace

bool is_built_in_function(const spec::Calculus& calculus, const spec::Judgment& judgment) {
  constexpr std::array<std::string_view, 9> kNames{"add",    "subtract",  "multiply",
                                                   "divide", "remainder", "less",
                                                   "append", "decimal",   "singleton"};
  return judgment.primitive != nullptr && std::ranges::count(kNames, judgment.name) > 0 &&
         calculus.grammar.sorts[judgment.inputs[0]].leaf;
}

std::optional<Clause> translate_rule(Theory& theory, const spec::Rule& rule, std::size_t relation) {
  return Translator(theory, rule).rule(relation);
}

Clause translate_proposition(Theory& theory, const spec::Proposition& proposition) {
  return Translator(theory, *proposition.lines).proposition(proposition);
}

}  // namespace fand::logic
