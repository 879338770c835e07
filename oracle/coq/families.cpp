#include "oracle/coq/families.h"

#include <algorithm>

namespace fand::coq {
namespace {

using logic::Clause;
using logic::Expr;
using logic::Exprs;
using logic::Fact;
using logic::Node;

class FamilyFinder {
 public:
  FamilyFinder(const logic::Theory& theory, std::size_t root)
      : theory_(theory), scoping_(theory.scoping) {
    std::ranges::copy_if(theory.relations[root].sorts, std::back_inserter(family.contexts),
                         [&](SortId sort) { return is_context(sort); });
  }

  bool add(std::size_t id) {
    const logic::Relation& relation = theory_.relations[id];
    if (!family.members.insert(id).second) {
      return true;
    }
    const auto is_unfit = [&](SortId sort) {
      return is_context(sort) && (std::ranges::count(relation.sorts, sort) > 1 ||
                                  std::ranges::count(family.contexts, sort) == 0);
    };
    if (!relation.left_out.empty() || relation.role == logic::Relation::Role::Lookup ||
        std::ranges::any_of(relation.sorts, is_unfit)) {
      return false;
    }
    for (std::size_t number = 0; number < relation.rules.size(); ++number) {
      if (is_variable_rule(relation.rules[number])) {
        family.variable_rules.push_back({id, number});
      } else if (!add(relation.rules[number])) {
        return false;
      }
    }
    return true;
  }

  Family family;

 private:
  [[nodiscard]] bool is_context(SortId sort) const { return scoping_.grammar.is_context(sort); }

  // Substitution goes through it. `names` are those that may stand as variables.
  [[nodiscard]] bool is_plain(const Expr& term, const Exprs& names) const {
    return !logic::has(term, [&](const Expr& part) {
      const bool is_free_variable = part->kind == Node::Kind::Constructor &&
                                    scoping_.grammar.productions[part->index].is_variable &&
                                    !logic::is_among(part->parts[0], names);
      const bool is_renaming =
          part->kind == Node::Kind::Open &&
          std::ranges::any_of(std::span(part->parts).subspan(1), [&](const Expr& each) {
            return scoping_.is_kind(each->sort) && !logic::is_among(each, names);
          });
      const bool is_computed = part->kind == Node::Kind::Close ||
                               part->kind == Node::Kind::Substitution ||
                               part->kind == Node::Kind::Primitive;
      return is_free_variable || is_renaming || (is_computed && scoping_.has_names(part->sort)) ||
             is_context(part->sort);
    });
  }

  [[nodiscard]] bool has_plain_head(const Clause& rule, const Exprs& names) const {
    return std::ranges::all_of(rule.head(), [&](const Expr& term) {
      return is_context(term->sort) ? term->is_variable() : is_plain(term, names);
    });
  }

  [[nodiscard]] bool is_variable_rule(const Clause& rule) const {
    const std::vector<Fact>& facts = rule.premises.facts;
    if (facts.size() != 1 || facts[0].kind != Fact::Kind::Holds ||
        theory_.relations[facts[0].relation].role != logic::Relation::Role::Lookup) {
      return false;
    }
    const Exprs& terms = facts[0].terms;
    const auto is_its_own = [&](const Expr& term) {
      return term->is_variable() && std::ranges::count_if(terms, [&](const Expr& other) {
                                      return logic::same(term, other);
                                    }) == 1;
    };
    return std::ranges::all_of(terms, is_its_own) && scoping_.is_kind(terms[1]->sort) &&
           logic::is_among(terms[0], rule.head()) && has_plain_head(rule, {terms[1]}) &&
           std::ranges::all_of(rule.premises.variables, [&](const Expr& each) {
             return logic::is_among(each, terms) || is_context(each->sort);
           });
  }

  [[nodiscard]] bool extends(Expr context, const Clause& rule, const Exprs& names) const {
    for (; context->kind == Node::Kind::Constructor && !context->parts.empty();
         context = context->parts[0]) {
      if (!logic::is_among(context->parts[1], names) ||
          !std::ranges::all_of(std::span(context->parts).subspan(2),
                               [&](const Expr& part) { return is_plain(part, names); })) {
        return false;
      }
    }
    return context->is_variable() && logic::is_among(context, rule.head());
  }

  bool add(const Clause& rule) {
    return has_plain_head(rule, {}) &&
           std::ranges::all_of(rule.premises.facts, [&](const Fact& premise) {
             const Fact& core = premise.core();
             const Exprs names = &core == &premise
                                     ? Exprs()
                                     : Exprs(premise.terms.begin() + 1, premise.terms.end());
             if (!logic::has(core, [&](const Expr& term) {
                   return scoping_.has_names(term->sort) || is_context(term->sort);
                 })) {
               return true;
             }
             return core.kind == Fact::Kind::Holds && add(core.relation) &&
                    std::ranges::all_of(core.terms, [&](const Expr& term) {
                      return is_context(term->sort) ? extends(term, rule, names)
                                                    : is_plain(term, names);
                    });
           });
  }

  const logic::Theory& theory_;
  const logic::Scoping& scoping_;
};

}  // namespace

std::optional<Family> family_of(const logic::Theory& theory, std::size_t root) {
  FamilyFinder finder(theory, root);
  return finder.add(root) ? std::optional(std::move(finder.family)) : std::nullopt;
}

std::map<int, std::vector<SortId>> bodies_in(const logic::Scoping& scoping, const Fact& fact) {
  std::map<int, std::vector<SortId>> bodies;
  logic::has(fact, [&](const Expr& term) {
    if (term->kind == Node::Kind::Open && term->parts[0]->is_variable()) {
      bodies[term->parts[0]->index] = term->kinds;
    } else if (term->kind == Node::Kind::Constructor) {
      auto own = term->parts.begin();
      for (const logic::Scoping::Part& part :
           scoping.parts(static_cast<ConstructorId>(term->index))) {
        if (const Expr& inside = *own++; !part.kinds.empty() && inside->is_variable()) {
          bodies[inside->index] = part.kinds;
        }
      }
    }
    return false;
  });
  return bodies;
}

}  // namespace fand::coq
