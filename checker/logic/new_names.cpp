#include "checker/logic/new_names.h"

#include <algorithm>

#include "checker/logic/equations.h"

namespace fand::logic {
namespace {

// One try at a clause, in which some of the new names are *generic*: they stand for every large
// name.
class Generalisation {
 public:
  Generalisation(Theory& theory, const Provenances& provenances, const std::map<int, Expr>& generic)
      : theory_(theory), provenances_(provenances), generic_(generic) {}

  Clause convert(const Clause& clause, bool is_rule) {
    has(clause.as_fact(), [&](const Expr& term) {
      note_binder(term);
      return false;
    });
    Exprs visible;
    Clause made{clause.name, convert(clause.premises, visible, true)};
    made.conclusion = convert(clause.conclusion, visible, !is_rule);
    for (const auto& [number, name] : generic_) {
      if (is_rule && mentions(made.conclusion.facts, name)) {
        unfit.insert(number);
      }
    }
    return made;
  }

  std::set<int> unfit;  // The names that cannot be generic after all.

 private:
  [[nodiscard]] bool is_generic(const Expr& term) const {
    return term->is_variable() && generic_.contains(term->index);
  }

  [[nodiscard]] Exprs generic_names_in(const Expr& variable) const {
    Exprs names;
    const auto provenance = provenances_.find(variable->index);
    for (const auto& [number, name] : generic_) {
      if (provenance != provenances_.end() && provenance->second.may_hold.contains(number)) {
        names.push_back(name);
      }
    }
    return names;
  }

  void reject(const Exprs& names) {
    for (const Expr& name : names) {
      if (is_generic(name)) {
        unfit.insert(name->index);
      }
    }
  }

  // The scope of generic names must be a variable that depends on just those.
  void note_binder(const Expr& term) {
    if (term->kind != Node::Kind::Close) {
      return;
    }
    const Expr& scope = term->parts[0];
    const Exprs names(term->parts.begin() + 1, term->parts.end());
    const Exprs held =
        scope->is_variable() && !is_generic(scope) ? generic_names_in(scope) : Exprs();
    if (!std::ranges::is_permutation(held, names) ||
        !same(orders_.try_emplace(scope->index, names).first->second, names)) {
      reject(names);
    }
  }

  const Expr& body_of(const Expr& variable) {
    Expr& body = bodies_[variable->index];
    return body = body != nullptr ? body : theory_.variables.make(variable->sort, variable->text);
  }

  Expr convert(const Expr& term) {
    return changed(term, [&](const Expr& part) -> Expr {
      if (part->kind == Node::Kind::Close && is_generic(part->parts[1]) &&
          part->parts[0]->is_variable()) {
        return body_of(part->parts[0]);
      }
      if (part->kind == Node::Kind::Substitution && is_generic(part->parts[1])) {
        return theory_.scoping.substituted(convert(part->parts[0]), part->parts[1],
                                           convert(part->parts[2]));
      }
      return part->is_variable() && !is_generic(part) ? opened(part) : nullptr;
    });
  }

  Expr opened(const Expr& variable) {
    const auto order = orders_.find(variable->index);
    const Exprs names = order == orders_.end() ? generic_names_in(variable) : order->second;
    if (names.empty() || theory_.scoping.is_kind(variable->sort)) {
      reject(names);
      return variable;
    }
    Node node{Node::Kind::Open, 0, variable->sort, {body_of(variable)}};
    append(node.parts, names);
    std::ranges::transform(names, std::back_inserter(node.kinds),
                           [](const Expr& name) { return name->sort; });
    return make(std::move(node));
  }

  void add_freshness(const Expr& name, const Expr& other, std::vector<Fact>& facts) const {
    const auto own = provenances_.find(name->index);
    const auto others = provenances_.find(other->index);
    if (own == provenances_.end() || others == provenances_.end() || !own->second.is_new_name ||
        is_generic(name) || is_generic(other) || others->second.may_hold.contains(name->index) ||
        !(others->second.brings_names ||
          (others->second.is_new_name && other->index < name->index))) {
      return;
    }
    if (std::optional<Fact> occurs = occurrence(theory_.scoping, name, other)) {
      facts.push_back(negation(std::move(*occurs)));
    }
  }

  // Empty if it is true.
  std::optional<Fact> convert(Fact fact, const Exprs& visible) {
    std::ranges::transform(fact.terms, fact.terms.begin(),
                           [&](const Expr& term) { return convert(term); });
    for (Block& block : fact.blocks) {
      Exprs inside = visible;
      const std::optional<Block> inner = simplified(convert(block, inside, false));
      if (inner && fact.kind == Fact::Kind::Not) {
        // A negation has nowhere to say "every" of its own names.
        std::ranges::for_each(block.variables, [&](const Expr& own) {
          reject(mentions(inner->facts, own) ? Exprs{own} : Exprs());
        });
      }
      block = inner.value_or(Block{{}, {disjunction({})}});
    }
    const auto is_false = [&](const Fact& inner) {
      return (inner.kind == Fact::Kind::Or && inner.blocks.empty()) ||
             (inner.kind == Fact::Kind::Occurs && is_generic(inner.terms[0]) &&
              !mentions(inner.terms[1], inner.terms[0]));
    };
    return fact.kind == Fact::Kind::Not && std::ranges::any_of(fact.blocks[0].facts, is_false)
               ? std::nullopt
               : std::optional(std::move(fact));
  }

  Fact for_every(Fact fact, const Expr& bound) const {
    Exprs terms{bound};
    for (const auto& [number, name] : generic_) {
      if (mentions(fact, name)) {
        terms.push_back(name);
      }
    }
    return terms.size() == 1
               ? fact
               : Fact{Fact::Kind::Every, 0, std::move(terms), {{{}, {std::move(fact)}}}};
  }

  Block convert(const Block& block, Exprs& visible, bool quantifies) {
    Block made;
    std::vector<Fact> facts = block.facts;
    for (const Expr& variable : block.variables) {
      for (const Expr& other : visible) {
        add_freshness(variable, other, facts);
        add_freshness(other, variable, facts);
      }
      visible.push_back(variable);
      if (!is_generic(variable)) {
        made.variables.push_back(opened(variable) == variable ? variable : body_of(variable));
      }
    }
    const Expr bound = theory_.variables.make(kNoSort, "L");
    for (const Fact& fact : facts) {
      if (std::optional<Fact> converted = convert(fact, visible)) {
        made.facts.push_back(quantifies ? for_every(std::move(*converted), bound)
                                        : std::move(*converted));
      }
    }
    if (mentions(made.facts, bound)) {
      made.variables.insert(made.variables.begin(), bound);
    }
    return made;
  }

  Theory& theory_;
  const Provenances& provenances_;
  const std::map<int, Expr>& generic_;
  std::map<int, Exprs> orders_;  // By variable: the binders that it is the scope of.
  std::map<int, Expr> bodies_;
};

}  // namespace

std::optional<Fact> occurrence(const Scoping& scoping, const Expr& name, const Expr& term) {
  if (!scoping.holds(term->sort, name->sort)) {
    return std::nullopt;
  }
  return term->sort == name->sort ? equation(name, term)
                                  : Fact{Fact::Kind::Occurs, 0, {name, term}};
}

Clause with_names_new(Theory& theory, const Clause& clause, const Provenances& provenances,
                      bool is_rule) {
  std::map<int, Expr> generic;
  has_fact(clause.as_fact(), [&](const Fact& fact) {
    for (const Block& block : fact.blocks) {
      for (const Expr& variable : block.variables) {
        if (const auto found = provenances.find(variable->index);
            found != provenances.end() && found->second.is_new_name) {
          generic[variable->index] = variable;
        }
      }
    }
    return false;
  });
  while (true) {
    Generalisation attempt(theory, provenances, generic);
    Clause made = attempt.convert(clause, is_rule);
    if (attempt.unfit.empty()) {
      return made;
    }
    std::erase_if(generic, [&](const auto& entry) { return attempt.unfit.contains(entry.first); });
  }
}

}  // namespace fand::logic
