#include "oracle/deduction/guesses.h"

#include <algorithm>

#include <fmt/core.h>

namespace fand::deduction {
namespace {

using logic::Node;
using logic::Relation;

// How a rule `E[p] --> E[q]` uses its frame.
struct Hole {
  std::size_t splitting = 0;
  std::size_t plugging = 0;
  std::size_t input = 0;
  std::size_t output = 0;

  bool operator==(const Hole&) const = default;
};

Exprs variables_for(logic::Theory& theory, std::size_t relation) {
  Exprs variables;
  std::ranges::transform(theory.relations[relation].sorts, std::back_inserter(variables),
                         [&](SortId sort) { return theory.variable(sort); });
  return variables;
}

// The rule `p --> q`, if it is of that form.
std::optional<std::pair<Hole, Clause>> without_frame(const logic::Theory& theory, Clause rule) {
  std::vector<Fact>& facts = rule.premises.facts;
  Exprs& head = rule.conclusion.facts[0].terms;
  const auto take = [&](std::string_view key,
                        std::size_t whole) -> std::optional<std::pair<Fact, std::size_t>> {
    for (auto fact = facts.begin(); fact != facts.end(); ++fact) {
      const auto is_whole = [&](const Expr& term) {
        return term->is_variable() && logic::same(term, fact->terms[whole]);
      };
      if (fact->kind == Fact::Kind::Holds && theory.is_helper(fact->relation, key) &&
          std::ranges::count_if(head, is_whole) == 1) {
        std::pair found(
            *fact, static_cast<std::size_t>(std::ranges::find_if(head, is_whole) - head.begin()));
        facts.erase(fact);
        return found;
      }
    }
    return std::nullopt;
  };
  const auto split = take("decomposition:", 0);
  const auto plug = take("plug:", 2);
  if (!split || !plug || !logic::same(split->first.terms[1], plug->first.terms[0]) ||
      split->first.terms[0]->sort != split->first.terms[2]->sort) {
    return std::nullopt;
  }
  const Exprs gone{split->first.terms[0], split->first.terms[1], plug->first.terms[2]};
  head[split->second] = split->first.terms[2];
  head[plug->second] = plug->first.terms[1];
  std::erase_if(rule.premises.variables,
                [&](const Expr& variable) { return logic::is_among(variable, gone); });
  if (std::ranges::any_of(gone, [&](const Expr& variable) {
        return !variable->is_variable() || logic::mentions(rule.as_fact(), variable);
      })) {
    return std::nullopt;
  }
  return std::pair(Hole{split->first.relation, plug->first.relation, split->second, plug->second},
                   std::move(rule));
}

// One for each way to split a term that goes inside it. Empty if one is too intricate.
std::optional<std::vector<Clause>> congruences_for(logic::Theory& theory, std::size_t relation,
                                                   const Hole& hole) {
  std::vector<Clause> all;
  for (const Clause& written : std::vector(theory.relations[hole.splitting].rules)) {
    Clause rule = theory.variables.renewed(written);
    std::vector<Fact>& facts = rule.premises.facts;
    const Expr whole = rule.head()[0];
    const auto inner =
        std::ranges::find_if(facts, [&](const Fact& fact) { return fact.asks(hole.splitting); });
    const Expr part = inner == facts.end() ? rule.head()[2] : inner->terms[0];
    if (logic::same(part, whole)) {
      continue;
    }
    facts.erase(inner, inner == facts.end() ? inner : inner + 1);
    if (!part->is_variable() || !logic::mentions(whole, part) || logic::mentions(facts, part) ||
        logic::has(whole,
                   [](const Expr& each) { return !each->is_variable() && !each->is_rigid(); })) {
      return std::nullopt;
    }
    Exprs small = variables_for(theory, relation);
    small[hole.input] = part;
    Exprs large = small;
    large[hole.input] = whole;
    large[hole.output] = logic::changed(whole, logic::by({{part->index, small[hole.output]}}));
    facts.push_back(logic::holds(relation, small));
    rule.conclusion.facts = {logic::holds(relation, std::move(large))};
    small.erase(small.begin() + static_cast<std::ptrdiff_t>(hole.input));
    logic::append(rule.premises.variables, small);
    std::erase_if(rule.premises.variables,
                  [&](const Expr& variable) { return !logic::mentions(rule.as_fact(), variable); });
    rule.name = fmt::format("{} in frame {}", theory.relations[relation].name, all.size() + 1);
    all.push_back(std::move(rule));
  }
  return all;
}

Clause redirected(Clause rule, std::size_t from, std::size_t to) {
  for (Block* block : {&rule.premises, &rule.conclusion}) {
    for (Fact& fact : block->facts) {
      fact = fact.core().asks(from) ? logic::with_core(fact, logic::holds(to, fact.core().terms))
                                    : fact;
    }
  }
  return rule;
}

std::optional<Inside> add_inside(logic::Theory& theory, std::size_t judgment) {
  Relation inside = theory.relations[judgment];
  std::optional<Hole> hole;
  for (Clause& rule : inside.rules) {
    if (auto local = without_frame(theory, rule);
        local && local->first == hole.value_or(local->first)) {
      hole = local->first;
      rule = std::move(local->second);
    }
  }
  std::optional<std::vector<Clause>> congruences =
      hole ? congruences_for(theory, judgment, *hole) : std::nullopt;
  if (!congruences) {
    return std::nullopt;
  }
  const std::size_t id = theory.relations.size();
  logic::append(inside.rules, *congruences);
  std::ranges::transform(inside.rules, inside.rules.begin(),
                         [&](const Clause& rule) { return redirected(rule, judgment, id); });
  const std::string name = inside.name;
  inside.name += " inside";
  inside.role = Relation::Role::Derived;
  theory.add(std::move(inside));

  const Exprs whole = variables_for(theory, id);
  Exprs part = whole;
  const Expr frame = theory.variable(theory.relations[hole->splitting].sorts[1]);
  Exprs variables = whole;
  logic::append(variables, {frame, part[hole->input] = theory.variable(whole[hole->input]->sort),
                            part[hole->output] = theory.variable(whole[hole->output]->sort)});
  const Block conclusion{{}, {logic::holds(id, whole)}};
  const Block plugged{
      variables,
      {logic::holds(hole->splitting, {whole[hole->input], frame, part[hole->input]}),
       logic::holds(hole->plugging, {frame, part[hole->output], whole[hole->output]}),
       logic::holds(id, part)}};
  return Inside{judgment,
                id,
                {name + " plugging", plugged, conclusion},
                {name + " decomposition", {whole, {logic::holds(judgment, whole)}}, conclusion},
                std::move(*congruences)};
}

}  // namespace

std::vector<Inside> add_insides(logic::Theory& theory) {
  std::vector<Inside> all;
  const std::size_t count = theory.relations.size();
  for (std::size_t id = 0; id < count; ++id) {
    const bool may_have_one = theory.relations[id].role == Relation::Role::Judgment &&
                              theory.relations[id].left_out.empty();
    if (std::optional<Inside> inside = may_have_one ? add_inside(theory, id) : std::nullopt) {
      all.push_back(std::move(*inside));
    }
  }
  return all;
}

std::vector<Clause> values_are_final(logic::Theory& theory, std::size_t steps) {
  std::vector<Clause> all;
  const Relation& relation = theory.relations[steps];
  const auto outputs = std::span(relation.sorts).subspan(relation.inputs);
  for (const std::size_t values : theory.below(logic::holds(steps, {}))) {
    const std::vector<SortId>& sorts = theory.relations[values].sorts;
    const auto subject =
        sorts.size() == 1 ? std::ranges::find(relation.sorts, sorts[0]) : relation.sorts.end();
    if (subject != relation.sorts.end() && std::ranges::count(outputs, sorts[0]) > 0 &&
        subject - relation.sorts.begin() < static_cast<std::ptrdiff_t>(relation.inputs)) {
      const Exprs terms = variables_for(theory, steps);
      all.push_back({fmt::format("{} has no {}", theory.relations[values].name, relation.name),
                     {terms,
                      {logic::holds(steps, terms),
                       logic::holds(values, {terms[subject - relation.sorts.begin()]})}},
                     {{}, {logic::disjunction({})}}});
    }
  }
  return all;
}

std::vector<Clause> holes_are_checked(logic::Theory& theory) {
  std::vector<Clause> all;
  const spec::Calculus& calculus = theory.calculus;
  const std::size_t check = calculus.check ? theory.relation_for(*calculus.check) : 0;
  for (std::size_t id = 0;
       calculus.check && theory.relations[check].left_out.empty() && id < theory.relations.size();
       ++id) {
    const std::vector<SortId>& sorts = theory.relations[id].sorts;
    const std::size_t subject = calculus.subject_of(*calculus.check);
    if (!theory.is_helper(id, "decomposition:") || !theory.relations[id].left_out.empty() ||
        sorts[0] != sorts[2] || sorts[0] != theory.relations[check].sorts[subject]) {
      continue;
    }
    Exprs variables = variables_for(theory, check);
    Exprs split = variables_for(theory, id);
    split[0] = variables[subject];
    Exprs inner = variables_for(theory, check);
    const auto inputs = static_cast<std::ptrdiff_t>(theory.relations[check].inputs);
    std::copy_n(variables.begin(), inputs, inner.begin());
    inner[subject] = split[2];
    const std::vector<Fact> premises{logic::holds(id, split), logic::holds(check, variables)};
    logic::append(variables, {split[1], split[2]});
    all.push_back({fmt::format("{} of a hole", theory.relations[check].name),
                   {variables, premises},
                   {{inner.begin() + inputs, inner.end()}, {logic::holds(check, inner)}}});
  }
  return all;
}

Clause with_negations_moved(Clause statement) {
  std::vector<Block> alternatives;
  std::erase_if(statement.premises.facts, [&](const Fact& premise) {
    const bool moves =
        premise.kind == Fact::Kind::Not &&
        std::ranges::count(premise.blocks[0].facts, Fact::Kind::Holds, &Fact::kind) > 0;
    alternatives.insert(alternatives.end(), premise.blocks.begin(),
                        moves ? premise.blocks.end() : premise.blocks.begin());
    return moves;
  });
  if (!alternatives.empty()) {
    alternatives.push_back(std::move(statement.conclusion));
    statement.conclusion = {{}, {logic::disjunction(std::move(alternatives))}};
  }
  return statement;
}

Clause with_any_contexts(logic::Theory& theory, Clause statement) {
  std::map<SortId, Expr> contexts;
  const auto change = [&](const Expr& term) -> Expr {
    if (term->kind != Node::Kind::Constructor ||
        theory.calculus.grammar.sorts[term->sort].empty != term->index) {
      return nullptr;
    }
    Expr& context = contexts[term->sort];
    return context = context != nullptr ? context : theory.variable(term->sort);
  };
  statement.premises = logic::changed(std::move(statement.premises), change);
  statement.conclusion = logic::changed(std::move(statement.conclusion), change);
  for (const auto& [sort, context] : contexts) {
    statement.premises.variables.push_back(context);
  }
  return statement;
}

}  // namespace fand::deduction
