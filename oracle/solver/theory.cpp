#include "oracle/solver/theory.h"

#include <algorithm>
#include <bit>
#include <utility>

#include <fmt/core.h>

#include "checker/engine/patterns.h"
#include "oracle/solver/clause.h"

namespace fand {

Theory::Theory(z3::context& z3_context, const Calculus& rules)
    : context(z3_context),
      calculus(rules),
      datatypes(z3_context, rules.grammar),
      properties(rules),
      store_(rules.grammar),
      solver_(rules, store_) {}

std::string Theory::name_of(JudgmentId judgment, std::string_view role) const {
  return fmt::format("{}.{}.{}", role, calculus.judgments[judgment].name, judgment);
}

z3::expr Theory::apply(const std::string& name, const Exprs& arguments, const z3::sort& result) {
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
  if (by_rules && !properties.graph().is_recursive(judgment)) {
    Exprs ways;
    for (const auto& [name, applies] : cases(judgment, demand, arguments)) {
      ways.push_back(applies);
    }
    return any_of(context, ways);
  }
  relations_.emplace(judgment, demand);
  z3::expr atom =
      apply(name_of(judgment, fmt::format("holds{}", demand)), arguments, context.bool_sort());
  if (by_rules) {
    remember(atom, true, [=, this] { return define_relation(judgment, demand, arguments); });
  }
  return atom;
}

std::optional<z3::expr> Theory::height(const z3::expr& atom) {
  if (!atom.is_app() || !atom.decl().name().str().starts_with("holds")) {
    return std::nullopt;
  }
  Exprs arguments;
  for (unsigned i = 0; i < atom.num_args(); ++i) {
    arguments.push_back(atom.arg(i));
  }
  return apply("height." + atom.decl().name().str(), arguments, context.int_sort());
}

z3::expr Theory::is_defined(JudgmentId function, const Exprs& arguments) {
  value_of(function, arguments);
  return properties.is_total(function)
             ? context.bool_val(true)
             : apply(name_of(function, "defined"), arguments, context.bool_sort());
}

z3::expr Theory::value_of(JudgmentId function, const Exprs& arguments) {
  functions_.insert(function);
  z3::expr value = apply(name_of(function, "value"), arguments,
                         datatypes.sort(calculus.judgments[function].outputs[0]));
  if (properties.is_defined_by_rules(function)) {
    const bool recurs =
        std::ranges::any_of(calculus.judgments[function].rules, [&](const Rule& equation) {
          return std::ranges::any_of(equation.steps, [&](const Step& step) {
            return step.asks_judgment() && step.judgment == function &&
                   !std::ranges::all_of(step.inputs, fand::is_ground);
          });
        });
    remember(value, recurs, [=, this] { return define_function(function, arguments); });
  }
  return value;
}

z3::expr Theory::entry(SortId sort, const z3::expr& within, const z3::expr& name) {
  z3::expr found = apply("entry", {within, name}, datatypes.sort(sort));
  remember(found, true, [=, this] { return define_entry(sort, within, name); });
  return found;
}

z3::expr Theory::occurs(const z3::expr& name, SortId sort, const z3::expr& term) {
  if (sort == kNoSort || calculus.grammar.sorts[sort].leaf) {
    return sort != kNoSort && calculus.grammar.sorts[sort].leaf == kName ? name == term
                                                                         : context.bool_val(false);
  }
  z3::expr atom = apply("occurs", {name, term}, context.bool_sort());
  remember(atom, true, [=, this] { return define_occurs(name, sort, term); });
  return atom;
}

z3::expr Theory::size(SortId sort, const z3::expr& term) {
  if (calculus.grammar.sorts[sort].leaf) {
    return context.int_val(0);
  }
  measured_.insert(sort);
  z3::expr nodes = apply("size", {term}, context.int_sort());
  remember(nodes, true, [=, this] { return define_size(sort, term); });
  return nodes;
}

z3::expr Theory::unknown(const Rule& rule, PlaceSet demand, const Exprs& arguments) {
  return apply(fmt::format("applies{}.{}.{}", demand, rule.name, rule.serial), arguments,
               context.bool_sort());
}

std::optional<z3::expr> Theory::evaluate(const Step& call) {
  std::vector<Term> inputs;
  inputs.reserve(call.inputs.size());
  for (const Pattern& input : call.inputs) {
    inputs.push_back(build(store_, input, nullptr));
  }
  const Answer* answer = solver_.solve(call.judgment, inputs);
  return answer == nullptr ? std::nullopt : datatypes.value(answer->outputs()[0]);
}

std::vector<std::pair<std::string, z3::expr>> Theory::cases(JudgmentId judgment, PlaceSet demand,
                                                            const Exprs& arguments) {
  std::vector<std::pair<std::string, z3::expr>> found;
  for (const Rule& rule : calculus.judgments[judgment].rules) {
    found.emplace_back(rule.name, rule_case(*this, rule, demand, arguments).applies);
  }
  return found;
}

// A judgment is the least relation closed under its rules: it holds if one applies, and if it
// holds then one applies with lower premises.
z3::expr Theory::define_relation(JudgmentId judgment, PlaceSet demand, const Exprs& arguments) {
  const z3::expr atom = holds(judgment, demand, arguments);
  Exprs ways;
  Exprs lower_ways;
  for (const Rule& rule : calculus.judgments[judgment].rules) {
    const RuleCase found = rule_case(*this, rule, demand, arguments, height(atom));
    ways.push_back(found.applies);
    lower_ways.push_back(found.applies_lower);
  }
  return z3::implies(any_of(context, ways), atom) && z3::implies(atom, any_of(context, lower_ways));
}

z3::expr Theory::define_function(JudgmentId function, const Exprs& arguments) {
  Exprs earlier;
  Exprs facts;
  for (const Rule& equation : calculus.judgments[function].rules) {
    const RuleCase found = rule_case(*this, equation, 1, arguments);
    if (found.result) {
      facts.push_back(z3::implies(found.is_exact && found.applies && !any_of(context, earlier),
                                  value_of(function, arguments) == *found.result));
    }
    earlier.push_back(found.applies);
  }
  facts.push_back(is_defined(function, arguments) == any_of(context, earlier));
  return all_of(context, facts);
}

z3::expr Theory::define_entry(SortId sort, const z3::expr& within, const z3::expr& name) {
  z3::expr found = within;
  for (const ConstructorId id : datatypes.constructors(sort)) {
    const Datatypes::Constructor& constructor = *datatypes.constructor(id);
    if (!constructor.fields.empty()) {
      const SortId key = calculus.grammar.productions[id].places[1];
      const z3::expr is_here = calculus.grammar.sorts[key].leaf == kName
                                   ? (*constructor.fields[1])(within) == name
                                   : context.bool_val(false);
      found = z3::ite(constructor.test(within) && !is_here,
                      entry(sort, (*constructor.fields[0])(within), name), found);
    }
  }
  return entry(sort, within, name) == found;
}

z3::expr Theory::define_occurs(const z3::expr& name, SortId sort, const z3::expr& term) {
  const z3::expr atom = occurs(name, sort, term);
  const z3::expr is_opening = name == datatypes.opening_name();
  Exprs facts;
  bool binds_one_at_most = true;
  for (const ConstructorId id : calculus.grammar.sorts[sort].productions) {
    const Production& production = calculus.grammar.productions[id];
    const Datatypes::Constructor* constructor = datatypes.constructor(id);
    binds_one_at_most = binds_one_at_most && std::popcount(production.binders) <= 1;
    Exprs places;
    for (std::size_t place = 0; constructor != nullptr && place < production.places.size();
         ++place) {
      if (const auto& field = constructor->fields[place]) {
        const z3::expr inside = occurs(name, production.places[place], (*field)(term));
        places.push_back(production.scopes[place] == 0 ? inside : !is_opening && inside);
      }
    }
    if (constructor != nullptr) {
      facts.push_back(z3::implies(constructor->test(term), atom == any_of(context, places)));
    }
  }
  if (binds_one_at_most) {
    facts.push_back(z3::implies(is_opening && datatypes.is_other(sort, term), atom));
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
  for (const Rule& rule : calculus.judgments[judgment].rules) {
    const bool is_general = std::ranges::none_of(
        rule.inputs, [](const Pattern& input) { return input.kind == Pattern::Kind::Node; });
    if (is_general && rule.premises.empty() && properties.is_defined_by_rules(judgment)) {
      facts.push_back(
          for_all(inputs, z3::implies(rule_case(*this, rule, 0, inputs).applies, atom), {{atom}}));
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
      some.push_back(apply(name_of(judgment, fmt::format("output{}.{}", demand, place)), inputs,
                           datatypes.sort(sort)));
    }
  }
  const z3::expr bare = holds(judgment, 0, inputs);
  const z3::expr full = holds(judgment, demand, any);
  facts.push_back(for_all(inputs, z3::implies(bare, holds(judgment, demand, some)), {{bare}}));
  facts.push_back(for_all(any, z3::implies(full, bare), {{full}}));
}

void Theory::add_function_facts(JudgmentId function, Exprs& facts) {
  const Judgment& judgment = calculus.judgments[function];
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
  } else if (properties.invents_no_names(function) &&
             !calculus.grammar.sorts[judgment.outputs[0]].leaf) {
    Exprs all = inputs;
    const z3::expr name = all.emplace_back(constant("name", kNoSort, true));
    Exprs sources;
    for (std::size_t place = 0; place < inputs.size(); ++place) {
      sources.push_back(occurs(name, judgment.inputs[place], inputs[place]));
    }
    const z3::expr in_value = occurs(name, judgment.outputs[0], value);
    facts.push_back(
        for_all(all, z3::implies(defined && in_value, any_of(context, sources)), {{in_value}}));
  }
}

}  // namespace fand
