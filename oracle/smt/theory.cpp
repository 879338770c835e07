#include "oracle/smt/theory.h"

#include <algorithm>
#include <bit>

#include <fmt/core.h>

#include "oracle/smt/encoder.h"

namespace fand {

Theory::Theory(z3::context& z3_context, RuleProperties& rules)
    : context(z3_context),
      calculus(rules.calculus),
      datatypes(z3_context, rules.calculus.grammar),
      properties(rules) {}

std::string Theory::name_of(JudgmentId judgment, std::string_view role) const {
  return fmt::format("{}.{}.{}", role, calculus.judgments[judgment].name, judgment);
}

z3::expr Theory::apply(const std::string& name, const Symbol& symbol, const Exprs& arguments,
                       const z3::sort& result) {
  symbols.emplace(name, symbol);
  z3::sort_vector domain(context);
  for (const z3::expr& argument : arguments) {
    domain.push_back(argument.get_sort());
  }
  return context.function(name.c_str(), domain, result)(to_vector(context, arguments));
}

z3::expr Theory::constant(const std::string& name, SortId sort, bool quantified) {
  const z3::expr made =
      context.constant(fmt::format("{}!{}", name.empty() ? "out" : name, ++constants_).c_str(),
                       datatypes.sort(sort));
  if (quantified) {
    quantified_.insert(remembered_.emplace_back(made).id());
  }
  return made;
}

Exprs Theory::variables(const std::vector<SortId>& sorts) {
  Exprs made;
  for (const SortId sort : sorts) {
    made.push_back(constant("x", sort, true));
  }
  return made;
}

bool Theory::is_ground(const z3::expr& term) const {
  for (unsigned i = 0; i < term.num_args(); ++i) {
    if (!is_ground(term.arg(i))) {
      return false;
    }
  }
  return !quantified_.contains(term.id());
}

// An application that is met again nearer the top is defined again, and so unfolded further.
void Theory::remember(const z3::expr& application, bool costs_depth,
                      std::function<z3::expr()> definition) {
  const int depth = costs_depth ? depth_ : std::max(depth_ - 1, 0);
  const auto known = depths_.find(application.id());
  if (is_ground(application) && (known == depths_.end() || depth < known->second)) {
    depths_[remembered_.emplace_back(application).id()] = depth;
    pending_.push_back({depth, std::move(definition)});
  }
}

z3::expr Theory::holds(JudgmentId judgment, PlaceSet demand, const Exprs& arguments) {
  const bool by_rules = properties.is_defined_by_rules(judgment);
  const bool recurs = properties.is_recursive(judgment);
  if (by_rules && !recurs && demand == 0) {
    Exprs ways;
    for (const auto& [name, applies] : cases(judgment, demand, arguments)) {
      ways.push_back(applies);
    }
    return any_of(context, ways);
  }
  relations_.emplace(judgment, demand);
  z3::expr atom = apply(name_of(judgment, fmt::format("holds{}", demand)),
                        {Symbol::Kind::Holds, judgment, demand}, arguments, context.bool_sort());
  if (by_rules) {
    remember(atom, recurs, [=, this] { return define_relation(judgment, demand, arguments); });
  }
  return atom;
}

std::optional<z3::expr> Theory::height(const z3::expr& atom) {
  const auto found = atom.is_app() ? symbols.find(atom.decl().name().str()) : symbols.end();
  if (found == symbols.end() || found->second.kind != Symbol::Kind::Holds) {
    return std::nullopt;
  }
  Exprs arguments;
  for (unsigned i = 0; i < atom.num_args(); ++i) {
    arguments.push_back(atom.arg(i));
  }
  return apply("height." + found->first,
               {Symbol::Kind::Height, found->second.judgment, found->second.demand}, arguments,
               context.int_sort());
}

z3::expr Theory::is_defined(JudgmentId function, const Exprs& arguments) {
  value_of(function, arguments);
  return properties.is_total(function)
             ? context.bool_val(true)
             : apply(name_of(function, "defined"), {Symbol::Kind::Defined, function}, arguments,
                     context.bool_sort());
}

z3::expr Theory::value_of(JudgmentId function, const Exprs& arguments) {
  functions_.insert(function);
  z3::expr value = apply(name_of(function, "value"), {Symbol::Kind::Value, function}, arguments,
                         datatypes.sort(calculus.judgments[function].outputs[0]));
  if (properties.is_defined_by_rules(function)) {
    remember(value, properties.calls_itself(function),
             [=, this] { return define_function(function, arguments); });
  }
  return value;
}

z3::expr Theory::entry(SortId sort, const z3::expr& within, SortId names, const z3::expr& name) {
  z3::expr found = apply(fmt::format("entry.{}.{}", sort, names),
                         {.kind = Symbol::Kind::Entry, .sort = sort, .names = names},
                         {within, name}, datatypes.sort(sort));
  remember(found, true, [=, this] { return define_entry(sort, within, names, name); });
  return found;
}

z3::expr Theory::occurs(SortId names, const z3::expr& name, SortId sort, const z3::expr& term) {
  if (sort == names) {
    return name == term;
  }
  if (std::ranges::count(calculus.grammar.sorts_within(sort), names) == 0) {
    return context.bool_val(false);
  }
  z3::expr atom = apply(fmt::format("occurs.{}.{}", names, sort),
                        {.kind = Symbol::Kind::Occurs, .sort = sort, .names = names}, {name, term},
                        context.bool_sort());
  remember(atom, true, [=, this] { return define_occurs(names, name, sort, term); });
  return atom;
}

z3::expr Theory::size(SortId sort, const z3::expr& term) {
  if (calculus.grammar.sorts[sort].leaf) {
    return context.int_val(0);
  }
  measured_.insert(sort);
  z3::expr nodes = apply(fmt::format("size.{}", sort), {.kind = Symbol::Kind::Size, .sort = sort},
                         {term}, context.int_sort());
  remember(nodes, true, [=, this] { return define_size(sort, term); });
  return nodes;
}

z3::expr Theory::unknown(const spec::Rule& rule, PlaceSet demand, const Exprs& arguments) {
  const JudgmentId judgment = rule.conclusion.judgment;
  const std::vector<spec::RulePtr>& rules = calculus.judgments[judgment].rules;
  const auto number = std::ranges::find(rules, &rule, &spec::RulePtr::get) - rules.begin();
  return apply(name_of(judgment, fmt::format("applies{}.{}.{}", demand, rule.name, number)),
               {Symbol::Kind::Applies, judgment, demand, 0, &rule}, arguments, context.bool_sort());
}

std::vector<std::pair<std::string, z3::expr>> Theory::cases(JudgmentId judgment, PlaceSet demand,
                                                            const Exprs& arguments) {
  std::vector<std::pair<std::string, z3::expr>> found;
  for (const spec::RulePtr& rule : calculus.judgments[judgment].rules) {
    found.emplace_back(rule->name, rule_case(*this, *rule, demand, arguments).applies);
  }
  return found;
}

// A judgment is the least relation closed under its rules: it holds if one applies, and if it
// holds then one applies with lower premises.
z3::expr Theory::define_relation(JudgmentId judgment, PlaceSet demand, const Exprs& arguments) {
  const z3::expr atom = holds(judgment, demand, arguments);
  Exprs ways;
  Exprs lower_ways;
  for (const spec::RulePtr& rule : calculus.judgments[judgment].rules) {
    const RuleCase found = rule_case(*this, *rule, demand, arguments, height(atom));
    ways.push_back(found.applies);
    lower_ways.push_back(found.applies_lower);
  }
  return z3::implies(any_of(context, ways), atom) && z3::implies(atom, any_of(context, lower_ways));
}

z3::expr Theory::define_function(JudgmentId function, const Exprs& arguments) {
  Exprs earlier;
  Exprs facts;
  // A value with new names in it is no one term, so nothing is said of it.
  const PlaceSet demand = properties.new_names(function) == 0 ? 1 : 0;
  for (const spec::RulePtr& equation : calculus.judgments[function].rules) {
    const RuleCase found = rule_case(*this, *equation, demand, arguments);
    if (found.result) {
      facts.push_back(z3::implies(found.is_exact && found.applies && !any_of(context, earlier),
                                  value_of(function, arguments) == *found.result));
    }
    earlier.push_back(found.applies);
  }
  facts.push_back(is_defined(function, arguments) == any_of(context, earlier));
  return all_of(context, facts);
}

z3::expr Theory::define_entry(SortId sort, const z3::expr& within, SortId names,
                              const z3::expr& name) {
  z3::expr found = within;
  for (const ConstructorId id : datatypes.constructors(sort)) {
    const Datatypes::Constructor& constructor = *datatypes.constructor(id);
    if (!constructor.fields.empty()) {
      const z3::expr is_here = calculus.grammar.productions[id].places[1] == names
                                   ? (*constructor.fields[1])(within) == name
                                   : context.bool_val(false);
      found = z3::ite(constructor.test(within) && !is_here,
                      entry(sort, (*constructor.fields[0])(within), names, name), found);
    }
  }
  return entry(sort, within, names, name) == found;
}

z3::expr Theory::define_occurs(SortId names, const z3::expr& name, SortId sort,
                               const z3::expr& term) {
  const z3::expr atom = occurs(names, name, sort, term);
  const z3::expr is_opening = name == datatypes.opening_name();
  Exprs facts;
  std::set<SortId> bound;
  for (const ConstructorId id : datatypes.constructors(sort)) {
    const Production& production = calculus.grammar.productions[id];
    const Datatypes::Constructor& constructor = *datatypes.constructor(id);
    const SortId binder =
        production.binders == 0 ? kNoSort : production.places[std::countr_zero(production.binders)];
    Exprs places;
    for (std::size_t place = 0; place < production.places.size(); ++place) {
      if (const auto& field = constructor.fields[place]) {
        const z3::expr inside = occurs(names, name, production.places[place], (*field)(term));
        const bool is_scope = binder == names && production.scopes[place] != 0;
        places.push_back(is_scope ? !is_opening && inside : inside);
      }
    }
    facts.push_back(z3::implies(constructor.test(term), atom == any_of(context, places)));
    bound.insert(binder);
  }
  bound.erase(kNoSort);
  if (z3::eq(name, datatypes.opening_name()) &&
      other_values(calculus.grammar, sort) == OtherValues::Openers) {
    Exprs openers;
    for (const SortId each : bound) {
      openers.push_back(occurs(each, name, sort, term));
    }
    facts.push_back(z3::implies(datatypes.is_other(sort, term), any_of(context, openers)));
  }
  return all_of(context, facts);
}

z3::expr Theory::define_size(SortId sort, const z3::expr& term) {
  Exprs facts;
  for (const ConstructorId id : datatypes.constructors(sort)) {
    const Datatypes::Constructor& constructor = *datatypes.constructor(id);
    z3::expr total = context.int_val(1);
    for (std::size_t place = 0; place < constructor.fields.size(); ++place) {
      if (const auto& field = constructor.fields[place]) {
        total = total + size(calculus.grammar.productions[id].places[place], (*field)(term));
      }
    }
    facts.push_back(z3::implies(constructor.test(term), size(sort, term) == total));
  }
  return all_of(context, facts);
}

Exprs Theory::unfold(int depth) {
  Exprs facts;
  for (; !pending_.empty(); pending_.pop_front()) {
    if (pending_.front().depth < depth) {
      depth_ = pending_.front().depth + 1;
      facts.push_back(pending_.front().definition());
    }
  }
  add_general_facts(facts);
  return facts;
}

void Theory::add_general_facts(Exprs& facts) {
  for (const JudgmentId function : std::set(functions_)) {
    add_function_facts(function, facts);
  }
  for (const auto& [judgment, demand] : std::set(relations_)) {
    if (demand != 0 && relations_.contains({judgment, 0})) {
      add_output_facts(judgment, demand, facts);
    }
    if (demand == 0 && calculus.judgments[judgment].edited) {
      add_axioms(judgment, facts);
    }
  }
  for (const SortId sort : std::set(measured_)) {
    const Exprs term = variables({sort});
    facts.push_back(for_all(term, size(sort, term[0]) >= 0, {{size(sort, term[0])}}));
  }
}

// An added axiom such as `A <: A` is apt to be needed deeper than definitions are unfolded.
void Theory::add_axioms(JudgmentId judgment, Exprs& facts) {
  const Exprs inputs = variables(calculus.judgments[judgment].inputs);
  const z3::expr atom = holds(judgment, 0, inputs);
  for (const spec::RulePtr& rule : calculus.judgments[judgment].rules) {
    const bool is_general =
        std::ranges::count(rule->conclusion.inputs, spec::Schema::Kind::Constructor,
                           &spec::Schema::kind) == 0;
    if (is_general && rule->premises.empty() && properties.is_defined_by_rules(judgment)) {
      facts.push_back(
          for_all(inputs, z3::implies(rule_case(*this, *rule, 0, inputs).applies, atom), {{atom}}));
    }
  }
}

// A goal holds if and only if it does with some outputs.
void Theory::add_output_facts(JudgmentId judgment, PlaceSet demand, Exprs& facts) {
  const Exprs inputs = variables(calculus.judgments[judgment].inputs);
  Exprs any = inputs;
  Exprs some = inputs;
  for (std::size_t place = 0; place < calculus.judgments[judgment].outputs.size(); ++place) {
    if (const SortId sort = calculus.judgments[judgment].outputs[place]; has_place(demand, place)) {
      any.push_back(constant("x", sort, true));
      some.push_back(apply(name_of(judgment, fmt::format("output{}.{}", demand, place)),
                           {Symbol::Kind::Output, judgment, demand, place}, inputs,
                           datatypes.sort(sort)));
    }
  }
  const z3::expr bare = holds(judgment, 0, inputs);
  const z3::expr full = holds(judgment, demand, any);
  facts.push_back(for_all(inputs, z3::implies(bare, holds(judgment, demand, some)), {{bare}}));
  facts.push_back(for_all(any, z3::implies(full, bare), {{full}}));
}

void Theory::add_function_facts(JudgmentId function, Exprs& facts) {
  const spec::Judgment& judgment = calculus.judgments[function];
  const Exprs inputs = variables(judgment.inputs);
  const z3::expr defined = is_defined(function, inputs);
  const z3::expr value = value_of(function, inputs);
  if (judgment.searches) {
    // It is defined if and only if there is something to find.
    Exprs any = inputs;
    Exprs found = inputs;
    any.push_back(constant("x", judgment.outputs[0], true));
    found.push_back(value);
    facts.push_back(for_all(any, z3::implies(holds(*judgment.searches, 0, any), defined), {}));
    facts.push_back(
        for_all(inputs, z3::implies(defined, holds(*judgment.searches, 0, found)), {{value}}));
    return;
  }
  if (properties.new_names(function) != 0) {
    return;
  }
  // A name that is free in the value is free in the arguments.
  for (const SortId names : calculus.grammar.sorts_within(judgment.outputs[0])) {
    if (calculus.grammar.sorts[names].leaf != kName || names == judgment.outputs[0]) {
      continue;
    }
    Exprs all = inputs;
    const z3::expr name = all.emplace_back(constant("name", names, true));
    Exprs sources;
    for (std::size_t place = 0; place < inputs.size(); ++place) {
      sources.push_back(occurs(names, name, judgment.inputs[place], inputs[place]));
    }
    const z3::expr in_value = occurs(names, name, judgment.outputs[0], value);
    facts.push_back(
        for_all(all, z3::implies(defined && in_value, any_of(context, sources)), {{in_value}}));
  }
}

}  // namespace fand
