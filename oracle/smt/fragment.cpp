#include "oracle/smt/fragment.h"

#include <algorithm>
#include <map>

#include "oracle/smt/datatypes.h"

namespace fand {
namespace {

using spec::Formula;
using spec::Schema;

// Follows the new names of one use of a rule through everything that depends on them.
class NameTracker {
 public:
  NameTracker(RuleProperties& properties, const spec::Rule& rule)
      : properties_(properties),
        grammar_(properties.calculus.grammar),
        rule_(rule),
        values_(rule.metavariables.size()),
        uses_(rule.metavariables.size()) {}

  RuleReading read(PlaceSet demand, std::size_t variables) {
    const std::vector<Schema>& outputs = rule_.conclusion.outputs;
    std::vector<const Schema*> built;
    for (std::size_t place = 0; place < outputs.size(); ++place) {
      const std::vector<const Schema*> needed = has_place(demand, place)
                                                    ? std::vector{&outputs[place]}
                                                    : partial_calls(properties_, outputs[place]);
      built.insert(built.end(), needed.begin(), needed.end());
    }
    count_uses(built);
    std::fill_n(values_.begin(), variables, Value());
    std::for_each_n(uses_.begin(), variables, [](int& uses) { ++uses; });

    match_all(rule_.conclusion.inputs, {}, ~0U);
    std::ranges::for_each(rule_.premises, [&](const Formula& premise) { follow(premise); });
    for (std::size_t place = 0; place < outputs.size(); ++place) {
      if (has_place(demand, place)) {
        require(build(outputs[place]).empty());
        continue;
      }
      for (const Schema* call : partial_calls(properties_, outputs[place])) {
        build_all(call->children);
      }
    }
    return std::move(reading_);
  }

 private:
  // By sort, the one new name that a term may mention.
  using Names = std::map<SortId, int>;

  struct Value {
    Names names;
    bool is_the_name = false;
  };

  void require(bool holds) { reading_.is_exact = reading_.is_exact && holds; }

  void count_uses(const std::vector<const Schema*>& built) {
    const auto count = [&](const Schema& part) {
      if (part.kind == Schema::Kind::Metavariable) {
        ++uses_[part.index];
      }
    };
    for (const Schema& input : rule_.conclusion.inputs) {
      for_each_part(input, count);
    }
    for (const Formula& premise : rule_.premises) {
      spec::for_each_schema(premise, count);
    }
    std::ranges::for_each(built, [&](const Schema* schema) { for_each_part(*schema, count); });
  }

  Names together(Names names, const Names& others) {
    for (const auto& [sort, name] : others) {
      require(names.try_emplace(sort, name).first->second == name);
    }
    return names;
  }

  [[nodiscard]] Names fitting(Names names, SortId sort) const {
    std::erase_if(names, [&](const auto& name) {
      return std::ranges::count(grammar_.sorts_within(sort), name.first) == 0;
    });
    return names;
  }

  // The new name that a binder is. A metavariable with no value yet is one.
  int new_name(const Schema& binder) {
    reading_.opened.insert(binder.sort);
    if (binder.kind != Schema::Kind::Metavariable) {
      require(binder.kind == Schema::Kind::Wildcard);
      return ++names_;
    }
    std::optional<Value>& value = values_[binder.index];
    if (!value) {
      value = {{{binder.sort, ++names_}}, true};
    }
    require(value->is_the_name);
    return value->is_the_name ? value->names.at(binder.sort) : 0;
  }

  void follow(const Formula& premise) {
    PlaceSet demand = 0;
    for (std::size_t place = 0; place < premise.outputs.size(); ++place) {
      const Schema& output = premise.outputs[place];
      const bool is_idle = output.kind == Schema::Kind::Wildcard ||
                           (output.kind == Schema::Kind::Metavariable && uses_[output.index] == 1);
      demand |= is_idle ? 0 : 1U << place;
    }
    reading_.demands.push_back(demand);
    if (premise.kind == Formula::Kind::Fresh) {
      return;
    }
    require(premise.kind != Formula::Kind::Judge ||
            (properties_.new_names(premise.judgment) & demand) == 0);
    match_all(premise.outputs, build_all(premise.inputs), demand);
    const bool keeps_out = premise.kind == Formula::Kind::Occurs && premise.negated &&
                           premise.inputs[0].kind == Schema::Kind::Metavariable &&
                           premise.inputs[1].kind == Schema::Kind::Metavariable;
    if (keeps_out && values_[premise.inputs[0].index]->is_the_name &&
        !values_[premise.inputs[1].index]->is_the_name) {
      values_[premise.inputs[1].index]->names.erase(premise.inputs[0].sort);
    }
  }

  void match_all(const std::vector<Schema>& patterns, const Names& given, unsigned places) {
    for (const bool bare : {true, false}) {
      for (std::size_t place = 0; place < patterns.size(); ++place) {
        const Schema& pattern = patterns[place];
        if (has_place(places, place) && (pattern.kind == Schema::Kind::Metavariable) == bare) {
          match(pattern, given);
        }
      }
    }
  }

  void match(const Schema& pattern, const Names& given) {
    if (pattern.kind == Schema::Kind::Metavariable && !values_[pattern.index] &&
        !is_made_new(pattern.index)) {
      values_[pattern.index] = {fitting(given, pattern.sort)};
      return;
    }
    if (pattern.kind != Schema::Kind::Constructor) {
      together(fitting(given, pattern.sort), build(pattern));
      return;
    }
    const Production& production = grammar_.productions[pattern.index];
    require(is_encoded(production));
    Names inside = given;
    for (std::size_t place = 0; place < pattern.children.size(); ++place) {
      if (const Schema& binder = pattern.children[place]; production.binds_at(place)) {
        // A term that mentions the opening name in that scope is not a value of this constructor.
        require(!given.contains(binder.sort));
        inside[binder.sort] = new_name(binder);
      }
    }
    for (std::size_t place = 0; place < pattern.children.size(); ++place) {
      if (!production.binds_at(place)) {
        match(pattern.children[place], production.scopes[place] == 0 ? given : inside);
      }
    }
  }

  [[nodiscard]] bool is_made_new(std::uint16_t metavariable) const {
    return rule_.metavariables[metavariable].is_invented ||
           std::ranges::any_of(rule_.premises, [&](const Formula& premise) {
             return premise.kind == Formula::Kind::Fresh &&
                    premise.outputs[0].index == metavariable;
           });
  }

  Names build_all(const std::vector<Schema>& schemas) {
    Names names;
    for (const Schema& schema : schemas) {
      names = together(std::move(names), build(schema));
    }
    return names;
  }

  Names build(const Schema& schema) {
    switch (schema.kind) {
      case Schema::Kind::Metavariable:
        if (!values_[schema.index]) {
          new_name(schema);
        }
        return values_[schema.index]->names;
      case Schema::Kind::Call:
        require(properties_.new_names(schema.index) == 0);
        return fitting(build_all(schema.children), schema.sort);
      case Schema::Kind::Substitution:
        return build_renaming(schema);
      case Schema::Kind::Constructor:
        return build_form(schema);
      default:
        return {};
    }
  }

  // The one substitution that is known changes one new name to another, and so no value.
  Names build_renaming(const Schema& schema) {
    const SortId sort = schema.children[1].sort;
    require(schema.children[0].sort == sort);
    if (!reading_.is_exact) {
      return {};
    }
    Names names = together(build(schema.children[2]), {{sort, new_name(schema.children[1])}});
    names[sort] = new_name(schema.children[0]);
    return fitting(std::move(names), schema.sort);
  }

  Names build_form(const Schema& schema) {
    const Production& production = grammar_.productions[schema.index];
    require(is_encoded(production));
    Names bound;
    for (std::size_t place = 0; place < schema.children.size(); ++place) {
      if (production.binds_at(place)) {
        bound[schema.children[place].sort] = new_name(schema.children[place]);
      }
    }
    Names names;
    for (std::size_t place = 0; place < schema.children.size(); ++place) {
      Names own = production.binds_at(place) ? Names() : build(schema.children[place]);
      if (production.scopes[place] != 0) {
        own = together(std::move(own), bound);
        std::erase_if(own, [&](const auto& name) { return bound.contains(name.first); });
      }
      names = together(std::move(names), own);
    }
    return names;
  }

  RuleProperties& properties_;
  const Grammar& grammar_;
  const spec::Rule& rule_;
  std::vector<std::optional<Value>> values_;
  std::vector<int> uses_;  // How often each metavariable occurs where it matters.
  int names_ = 0;
  RuleReading reading_;
};

}  // namespace

const RuleReading& RuleReadings::of(const spec::Rule& rule, PlaceSet demand) {
  const auto [entry, is_new] = known_.try_emplace({&rule, demand});
  return is_new ? entry->second = NameTracker(properties, rule).read(demand, 0) : entry->second;
}

RuleReading read_proposition(RuleProperties& properties, const spec::Proposition& proposition) {
  RuleReading reading =
      NameTracker(properties, *proposition.lines).read(0, proposition.variables.size());
  reading.is_exact = reading.is_exact && reading.opened.empty();
  return reading;
}

std::vector<const Schema*> partial_calls(RuleProperties& properties, const Schema& term) {
  if (term.kind == Schema::Kind::Call && !properties.is_total(term.index)) {
    return {&term};
  }
  std::vector<const Schema*> calls;
  for (const Schema& child : term.children) {
    std::ranges::copy(partial_calls(properties, child), std::back_inserter(calls));
  }
  return calls;
}

}  // namespace fand
