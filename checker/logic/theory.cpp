#include "checker/logic/theory.h"

#include <algorithm>

#include <fmt/core.h>

#include "checker/base/components.h"
#include "checker/calculus/new_names.h"
#include "checker/logic/equations.h"
#include "checker/logic/functions.h"
#include "checker/logic/translation.h"

namespace fand::logic {
namespace {

std::vector<bool> judgments_that_choose(const spec::Calculus& calculus) {
  std::vector<bool> chooses(calculus.judgments.size());
  for (std::vector<bool> before; before != chooses;) {
    before = chooses;
    for (std::size_t id = 0; id < chooses.size(); ++id) {
      const spec::Judgment& judgment = calculus.judgments[id];
      const auto takes_a_choice = [&](const spec::RulePtr& rule) {
        return std::ranges::any_of(spec::judgments_asked(*rule),
                                   [&](JudgmentId asked) { return chooses[asked]; });
      };
      chooses[id] = !judgment.outputs.empty() &&
                    (judgment.is_choice || std::ranges::any_of(judgment.rules, takes_a_choice));
    }
  }
  return chooses;
}

bool needs_removed_form(const Grammar& grammar, const spec::Rule& rule) {
  bool needs = false;
  for (const spec::Schema& input : rule.conclusion.inputs) {
    for_each_part(input, [&](const spec::Schema& part) {
      needs = needs || (part.kind == spec::Schema::Kind::Constructor &&
                        grammar.productions[part.index].removed);
    });
  }
  return needs;
}

std::vector<std::size_t> asked_by(const Fact& fact) {
  std::vector<std::size_t> asked;
  has_fact(fact, [&](const Fact& inner) {
    if (inner.kind == Fact::Kind::Holds) {
      asked.push_back(inner.relation);
    }
    return false;
  });
  return asked;
}

// An `or` stands for its alternatives.
Block with_alternatives(Theory& theory, Block block) {
  for (Fact& fact : block.facts) {
    const Fact& core = fact.core();
    const spec::Judgment* helper =
        core.kind == Fact::Kind::Holds ? theory.judgment_of(core.relation) : nullptr;
    if (helper == nullptr || helper->helper == spec::Helper::None || helper->name != "or" ||
        !theory.relations[core.relation].left_out.empty()) {
      continue;
    }
    std::vector<Block> alternatives;
    for (const Clause& rule : theory.relations[core.relation].rules) {
      if (std::optional<Block> alternative =
              simplified(instance_of(theory.variables, rule, core.terms))) {
        alternatives.push_back(std::move(*alternative));
      }
    }
    fact = with_core(fact, disjunction(std::move(alternatives)));
  }
  return block;
}

// Why something that the fact asks is left out, if it is.
std::string reason_in(const std::vector<Relation>& relations, const Fact& fact) {
  for (const std::size_t asked : asked_by(fact)) {
    const Relation& relation = relations[asked];
    if (relation.left_out.starts_with("it needs")) {
      return relation.left_out;
    }
    if (!relation.left_out.empty()) {
      return fmt::format("it needs `{}`, and {}", relation.name, relation.left_out);
    }
  }
  return "";
}

}  // namespace

Theory::Theory(const spec::Calculus& its_calculus)
    : calculus(its_calculus),
      scoping(calculus.grammar),
      new_names(spec::outputs_with_new_names(calculus)),
      chooses(judgments_that_choose(calculus)) {
  for (std::size_t id = 0; id < calculus.judgments.size(); ++id) {
    const spec::Judgment& judgment = calculus.judgments[id];
    const bool is_subsort =
        std::ranges::count(calculus.grammar.subsorts, id, &Subsort::judgment) > 0;
    if (is_subsort ||
        (judgment.helper == spec::Helper::None && !is_built_in_function(calculus, judgment))) {
      relation_for(static_cast<JudgmentId>(id));
    }
  }
  add_statements();
  for (std::size_t relation = 0; relation < relations.size(); ++relation) {
    define(relation);
  }
  order_equations(*this);
  leave_out_dependents();
  for (Statement& statement : statements) {
    statement.clause.premises = with_alternatives(*this, statement.clause.premises);
    statement.clause.conclusion = with_alternatives(*this, statement.clause.conclusion);
  }
}

std::size_t Theory::add(Relation relation) {
  relations.push_back(std::move(relation));
  return relations.size() - 1;
}

// The ways to split a term differ only in the redexes that they pass over, which nothing here does.
std::size_t Theory::relation_for(JudgmentId id) {
  const spec::Judgment& judgment = calculus.judgments[id];
  const bool splits = judgment.helper_key.starts_with("decomposition:");
  const auto [entry, is_new] = by_key_.try_emplace(
      splits ? fmt::format("decomposition {}", judgment.outputs[0]) : std::to_string(id),
      relations.size());
  if (is_new) {
    const bool is_anonymous = judgment.calculus.empty() && judgment.helper_key.empty();
    Relation relation{is_anonymous ? asker_ + " " + judgment.name : judgment.name,
                      judgment.is_function ? Relation::Role::Function : Relation::Role::Judgment,
                      judgment.inputs, judgment.inputs.size()};
    append(relation.sorts, judgment.outputs);
    relation.judgment = id;
    add(std::move(relation));
  }
  return entry->second;
}

std::size_t Theory::lookup_for(ConstructorId entry) {
  const auto [found, is_new] =
      by_key_.try_emplace(fmt::format("lookup {}", entry), relations.size());
  if (!is_new) {
    return found->second;
  }
  const Production& production = calculus.grammar.productions[entry];
  const std::size_t id = found->second;
  const std::string name = calculus.grammar.sorts[production.sort].name + " has " + production.name;
  Relation lookup{name, Relation::Role::Lookup, production.places, 2};
  lookup.entry = entry;
  const Expr wanted = any_node(entry);
  const auto in = [&](const Expr& context) {
    Exprs terms = wanted->parts;
    terms[0] = context;
    return holds(id, std::move(terms));
  };
  lookup.rules.push_back({name + " here", {wanted->parts}, {{}, {in(wanted)}}});
  for (const ConstructorId other : scoping.constructors(production.sort)) {
    const Expr newer = any_node(other);
    if (newer->parts.empty()) {
      continue;
    }
    Clause rule{name + " before " + calculus.grammar.productions[other].name,
                {newer->parts},
                {{}, {in(newer)}}};
    rule.premises.variables.insert(rule.premises.variables.end(), wanted->parts.begin() + 1,
                                   wanted->parts.end());
    if (newer->parts[1]->sort == wanted->parts[1]->sort) {
      rule.premises.facts.push_back(negation(equation(wanted->parts[1], newer->parts[1])));
    }
    rule.premises.facts.push_back(in(newer->parts[0]));
    lookup.rules.push_back(std::move(rule));
  }
  return add(std::move(lookup));
}

std::size_t Theory::uniqueness_for(SortId map) {
  const auto [found, is_new] = by_key_.try_emplace(fmt::format("unique {}", map), relations.size());
  const std::size_t id = found->second;
  if (!is_new) {
    return id;
  }
  const std::string name = calculus.grammar.sorts[map].name + " unique";
  add({name, Relation::Role::Derived, {map}, 1});
  for (const ConstructorId constructor : scoping.constructors(map)) {
    const Expr node = any_node(constructor);
    Clause rule{name + " " + calculus.grammar.productions[constructor].name,
                {node->parts},
                {{}, {holds(id, {node})}}};
    for (const ConstructorId other : scoping.constructors(map)) {
      Exprs old = any_node(other)->parts;
      if (!node->parts.empty() && !old.empty() && old[1]->sort == node->parts[1]->sort) {
        std::copy_n(node->parts.begin(), 2, old.begin());
        rule.premises.facts.push_back(
            negation(Block{{old.begin() + 2, old.end()}, {holds(lookup_for(other), old)}}));
      }
    }
    if (!node->parts.empty()) {
      rule.premises.facts.push_back(holds(id, {node->parts[0]}));
    }
    relations[id].rules.push_back(std::move(rule));
  }
  return id;
}

void Theory::define(std::size_t relation) {
  const spec::Judgment* judgment = judgment_of(relation);
  if (judgment == nullptr) {
    return;
  }
  if (!judgment->has_rules()) {
    const bool is_less = judgment->name == "less" && is_built_in_function(calculus, *judgment);
    relations[relation].role = is_less ? Relation::Role::Less : relations[relation].role;
    relations[relation].left_out =
        is_less
            ? ""
            : (judgment->external ? "it is external" : "it is a primitive with no definition here");
    return;
  }
  try {
    for (const spec::RulePtr& rule : judgment->rules) {
      asker_ = rule->name.empty() ? relations[relation].name : rule->name;
      std::optional<Clause> clause = needs_removed_form(calculus.grammar, *rule)
                                         ? std::nullopt
                                         : translate_rule(*this, *rule, relation);
      if (clause) {
        clause->name = rule->name.empty()
                           ? fmt::format("{} {}", asker_, relations[relation].rules.size() + 1)
                           : rule->name;
        relations[relation].rules.push_back(std::move(*clause));
        relations[relation].written.push_back(rule.get());
      }
    }
  } catch (const Inexpressible& failure) {
    relations[relation].left_out = failure.reason;
  }
}

void Theory::add_statements() {
  for (const spec::Theorem& theorem : calculus.theorems) {
    for (const spec::Proposition& part : theorem.parts) {
      Statement statement{&theorem, &part};
      asker_ = part.lines->name;
      try {
        statement.clause = translate_proposition(*this, part);
      } catch (const Inexpressible& failure) {
        statement.left_out = failure.reason;
      }
      statement.clause.name = part.lines->name;
      statements.push_back(std::move(statement));
    }
  }
}

void Theory::leave_out_dependents() {
  for (const std::vector<std::size_t>& component : components()) {
    const auto is_cyclic = [&](const Fact& fact) {
      return fact.kind == Fact::Kind::Holds && std::ranges::count(component, fact.relation) > 0;
    };
    const auto denies_cycle = [&](const Fact& fact) {
      return fact.kind == Fact::Kind::Not && has_fact(fact, is_cyclic);
    };
    std::string reason;
    for (const std::size_t member : component) {
      for (const Clause& rule : relations[member].rules) {
        reason = reason.empty() ? reason_in(relations, rule.as_fact()) : reason;
        if (reason.empty() && has_fact(rule.as_fact(), denies_cycle)) {
          reason = fmt::format("`{}` has a negation in a cycle", rule.name);
        }
      }
    }
    for (const std::size_t member : component) {
      relations[member].left_out =
          relations[member].left_out.empty() ? reason : relations[member].left_out;
    }
  }
  for (Statement& statement : statements) {
    statement.left_out = statement.left_out.empty()
                             ? reason_in(relations, statement.clause.as_fact())
                             : statement.left_out;
  }
}

const spec::Judgment* Theory::judgment_of(std::size_t relation) const {
  const std::optional<JudgmentId> id = relations[relation].judgment;
  return id ? &calculus.judgments[*id] : nullptr;
}

bool Theory::is_helper(std::size_t relation, std::string_view key) const {
  const spec::Judgment* judgment = judgment_of(relation);
  return judgment != nullptr && judgment->helper_key.starts_with(key);
}

std::vector<std::vector<std::size_t>> Theory::components() const {
  Digraph graph(relations.size());
  for (std::size_t relation = 0; relation < relations.size(); ++relation) {
    for (const Clause& rule : relations[relation].rules) {
      for (const Fact& premise : rule.premises.facts) {
        append(graph[relation], asked_by(premise));
      }
    }
  }
  return strong_components(graph);
}

std::set<std::size_t> Theory::below(const Fact& fact) const {
  std::set<std::size_t> found;
  for (std::vector<std::size_t> pending = asked_by(fact); !pending.empty();) {
    const std::size_t next = pending.back();
    pending.pop_back();
    if (found.insert(next).second) {
      for (const Clause& rule : relations[next].rules) {
        append(pending, asked_by(rule.as_fact()));
      }
    }
  }
  return found;
}

Expr Theory::variable(SortId sort) {
  const std::vector<std::string>& roots = calculus.grammar.sorts[sort].metavariables;
  return variables.make(sort, roots.empty() ? "items" : roots[0]);
}

Expr Theory::any_node(ConstructorId constructor) {
  Exprs parts;
  for (const Scoping::Part& part : scoping.parts(constructor)) {
    parts.push_back(variable(part.sort));
  }
  return make({Node::Kind::Constructor, constructor, calculus.grammar.productions[constructor].sort,
               std::move(parts)});
}

}  // namespace fand::logic
