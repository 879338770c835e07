#include "checker/logic/formulas.h"

#include <algorithm>

#include "checker/base/deep_stack.h"

namespace fand::logic {

Fact with_core(Fact fact, Fact core) {
  if (fact.kind != Fact::Kind::Every) {
    return core;
  }
  fact.blocks[0].facts[0] = std::move(core);
  return fact;
}

Expr make(Node node) {
  return std::make_shared<const Node>(std::move(node));
}

Expr with_parts(const Expr& node, Exprs parts) {
  return parts == node->parts ? node
                              : make({node->kind, node->index, node->sort, std::move(parts),
                                      node->kinds, node->number, node->text});
}

Expr Variables::make(SortId sort, std::string spelling) {
  return logic::make({.index = next_++, .sort = sort, .text = std::move(spelling)});
}

Exprs Variables::renewed(const Exprs& variables, Assignment& renaming) {
  Exprs made;
  for (const Expr& variable : variables) {
    made.push_back(renaming[variable->index] = make(variable->sort, variable->text));
  }
  return made;
}

Block Variables::renewed(const Block& block) {
  return renewed(Clause{{}, block, {}}).premises;
}

Clause Variables::renewed(const Clause& clause) {
  Assignment renaming;
  Exprs variables = renewed(clause.premises.variables, renaming);
  Clause made{clause.name, changed(clause.premises, by(renaming)),
              changed(clause.conclusion, by(renaming))};
  made.premises.variables = std::move(variables);
  return made;
}

bool same(const Expr& left, const Expr& right) {
  return left == right ||
         (left->kind == right->kind && left->index == right->index &&
          left->number == right->number && (left->is_variable() || left->text == right->text) &&
          same(left->parts, right->parts));
}

bool same(const Exprs& left, const Exprs& right) {
  return std::ranges::equal(left, right,
                            [](const Expr& one, const Expr& other) { return same(one, other); });
}

Expr changed(const Expr& term, const Change& change) {
  if (Expr replacement = change(term)) {
    return replacement;
  }
  if (term->parts.empty()) {
    return term;
  }
  check_stack();
  Exprs parts = term->parts;
  for (Expr& part : parts) {
    part = changed(part, change);
  }
  return with_parts(term, std::move(parts));
}

Fact changed(Fact fact, const Change& change) {
  for (Expr& term : fact.terms) {
    term = changed(term, change);
  }
  for (Block& block : fact.blocks) {
    block = changed(std::move(block), change);
  }
  return fact;
}

Block changed(Block block, const Change& change) {
  for (Fact& fact : block.facts) {
    fact = changed(std::move(fact), change);
  }
  return block;
}

Change by(const Assignment& assignment) {
  return [&assignment](const Expr& term) {
    const auto found = term->is_variable() ? assignment.find(term->index) : assignment.end();
    return found == assignment.end() ? nullptr : found->second;
  };
}

bool has(const Expr& term, const std::function<bool(const Expr&)>& test) {
  return test(term) ||
         std::ranges::any_of(term->parts, [&](const Expr& part) { return has(part, test); });
}

bool has_fact(const Fact& fact, const std::function<bool(const Fact&)>& test) {
  return test(fact) || std::ranges::any_of(fact.blocks, [&](const Block& block) {
           return std::ranges::any_of(block.facts,
                                      [&](const Fact& inner) { return has_fact(inner, test); });
         });
}

bool has(const Fact& fact, const std::function<bool(const Expr&)>& test) {
  return has_fact(fact, [&](const Fact& inner) {
    return std::ranges::any_of(inner.terms, [&](const Expr& term) { return has(term, test); });
  });
}

bool mentions(const Expr& term, const Expr& variable) {
  return term->is_variable() ? term->index == variable->index : mentions(term->parts, variable);
}

bool mentions(const Exprs& terms, const Expr& variable) {
  return std::ranges::any_of(terms, [&](const Expr& term) { return mentions(term, variable); });
}

bool mentions(const Fact& fact, const Expr& variable) {
  return has_fact(fact, [&](const Fact& inner) { return mentions(inner.terms, variable); });
}

bool mentions(const std::vector<Fact>& facts, const Expr& variable) {
  return std::ranges::any_of(facts, [&](const Fact& fact) { return mentions(fact, variable); });
}

bool is_among(const Expr& variable, const Exprs& variables) {
  return std::ranges::any_of(variables, [&](const Expr& other) { return same(variable, other); });
}

}  // namespace fand::logic
