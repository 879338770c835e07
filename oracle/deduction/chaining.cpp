#include "oracle/deduction/chaining.h"

#include <algorithm>
#include <utility>

#include "checker/base/deep_stack.h"
#include "checker/logic/equations.h"

namespace fand::deduction {

using logic::Node;

namespace {

constexpr std::uint64_t kWorkPerChain = 4000;

bool is_definite(const Clause& clause) {
  return clause.conclusion.variables.empty() && clause.conclusion.facts.size() == 1;
}

}  // namespace

Expr Chaining::unknown_like(const Expr& variable) {
  Expr unknown = setting_.theory.variables.make(variable->sort, variable->text);
  values_[unknown->index] = nullptr;
  return unknown;
}

Exprs Chaining::unknowns_for(const Exprs& variables, logic::Assignment& renaming) {
  Exprs unknowns;
  for (const Expr& variable : variables) {
    unknowns.push_back(renaming[variable->index] = unknown_like(variable));
  }
  return unknowns;
}

Expr Chaining::head_of(Expr term) const {
  while (is_unknown(term) && values_.at(term->index) != nullptr) {
    term = values_.at(term->index);
  }
  return term;
}

Expr Chaining::resolved(const Expr& term) const {
  return logic::changed(term, [&](const Expr& part) {
    return is_unknown(part) && values_.at(part->index) != nullptr ? resolved(head_of(part))
                                                                  : nullptr;
  });
}

bool Chaining::has_unknown(const Fact& fact) const {
  return logic::has(fact, [&](const Expr& part) { return is_unknown(part); });
}

// An unknown cannot have a name that was made after it.
bool Chaining::bind(const Expr& unknown, const Expr& value) {
  const auto is_barred = [&](const Expr& part) {
    return part->is_variable() && (part->index == unknown->index ||
                                   (part->index > unknown->index && logic::is_among(part, names_)));
  };
  if (logic::has(resolved(value), is_barred)) {
    return false;
  }
  values_[unknown->index] = value;
  trail_.push_back(unknown->index);
  return true;
}

void Chaining::undo(std::size_t mark) {
  for (; trail_.size() > mark; trail_.pop_back()) {
    values_[trail_.back()] = nullptr;
  }
}

void Chaining::note_obstacle(const Expr& one, const Expr& other) {
  const Grammar& grammar = setting_.theory.calculus.grammar;
  if (!notes_obstacles_ || (!one->is_variable() && !other->is_variable()) || one->sort == kNoSort) {
    return;
  }
  const Fact question = logic::equation(resolved(one), resolved(other));
  if (!grammar.sorts[one->sort].leaf) {
    blocked.insert({one->is_variable() ? one->index : 0, other->is_variable() ? other->index : 0});
  } else if (!has_unknown(question) && std::ranges::none_of(names_, [&](const Expr& name) {
               return logic::mentions(question, name);
             })) {
    questions.push_back(question);
  }
}

bool Chaining::unify(const Expr& left, const Expr& right) {
  const Expr one = head_of(left);
  const Expr other = head_of(right);
  if (one == other || (one->parts.empty() && logic::same(one, other))) {
    return true;
  }
  if (is_unknown(one) || is_unknown(other)) {
    const bool binds_first = is_unknown(one) && (!is_unknown(other) || one->index > other->index);
    return binds_first ? bind(one, other) : bind(other, one);
  }
  if (one->parts.empty() || one->kind != other->kind || one->index != other->index ||
      one->text != other->text) {
    note_obstacle(one, other);
    return false;
  }
  return std::ranges::equal(one->parts, other->parts, [&](const Expr& own, const Expr& others) {
    return own->sort == others->sort && unify(own, others);
  });
}

bool Chaining::unify_then(const Exprs& left, const Exprs& right, const Then& then) {
  const std::size_t mark = trail_.size();
  const bool holds = std::ranges::equal(left, right,
                                        [&](const Expr& one, const Expr& other) {
                                          return one->sort == other->sort && unify(one, other);
                                        }) &&
                     then();
  undo(holds ? trail_.size() : mark);
  return holds;
}

bool Chaining::may_fit(const Exprs& terms, const Exprs& head) {
  return std::ranges::equal(terms, head, [&](const Expr& term, const Expr& pattern) {
    return !logic::clash(head_of(term), pattern);
  });
}

Expr Chaining::any_term(SortId sort, int depth) {
  constexpr int kMostDepth = 4;
  const logic::Scoping& scoping = setting_.theory.scoping;
  if (sort == kNoSort || scoping.grammar.sorts[sort].leaf) {
    return logic::make({.kind = sort == kNoSort ? Node::Kind::Primitive : Node::Kind::Literal,
                        .sort = sort,
                        .text = sort == kNoSort ? "0" : ""});
  }
  std::vector<ConstructorId> forms = scoping.constructors(sort);
  std::ranges::stable_sort(forms, {}, [&](ConstructorId id) { return scoping.parts(id).size(); });
  for (const ConstructorId id : depth < kMostDepth ? forms : std::vector<ConstructorId>()) {
    Exprs parts;
    std::ranges::transform(scoping.parts(id), std::back_inserter(parts),
                           [&](const auto& part) { return any_term(part.sort, depth + 1); });
    if (std::ranges::count(parts, nullptr) == 0) {
      return logic::make({Node::Kind::Constructor, id, sort, std::move(parts)});
    }
  }
  return nullptr;
}

// What is still unknown may be anything.
void Chaining::finish(Evidence& evidence) {
  for (Expr& term : evidence.terms) {
    term = logic::changed(resolved(term), [&](const Expr& part) {
      return is_unknown(part) ? any_term(part->sort) : nullptr;
    });
  }
  std::ranges::for_each(evidence.parts, [&](Evidence& part) { finish(part); });
}

std::optional<Evidence> Chaining::prove(const Block& block, int most_depth) {
  last_work_ = setting_.work + kWorkPerChain;
  Evidence evidence;
  is_cut_off_ = true;
  for (int depth = std::min(2, most_depth);
       depth <= most_depth && std::exchange(is_cut_off_, false); depth += 2) {
    if (by_block(block, depth, evidence, [] { return true; })) {
      finish(evidence);
      undo(0);
      return evidence;
    }
  }
  return std::nullopt;
}

void Chaining::meet(const Clause& clause, const Evidence& use, const Found& found) {
  constexpr int kDepth = 3;
  last_work_ = setting_.work + kWorkPerChain;
  logic::Assignment renaming;
  Evidence evidence = use;
  evidence.terms = unknowns_for(clause.premises.variables, renaming);
  const std::vector<Fact> premises = logic::changed(clause.premises, logic::by(renaming)).facts;
  evidence.parts.resize(premises.size());
  const auto first = std::ranges::find_if(
      premises, [](const Fact& fact) { return fact.kind != Fact::Kind::Equal; });
  const auto start =
      static_cast<std::size_t>(first - premises.begin()) + (first == premises.end() ? 0 : 1);
  const std::vector<Fact> leading(premises.begin(),
                                  premises.begin() + static_cast<std::ptrdiff_t>(start));
  by_facts(leading, 0, 0, evidence.parts, [&] {
    return by_facts(premises, start, kDepth, evidence.parts, [&] {
      Evidence whole = evidence;
      Exprs terms;
      std::ranges::transform(whole.terms, std::back_inserter(terms),
                             [&](const Expr& term) { return resolved(term); });
      if (!has_unknown(logic::holds(0, terms))) {
        finish(whole);
        found(std::move(whole), terms);
      }
      return false;
    });
  });
}

bool Chaining::by_facts(const std::vector<Fact>& facts, std::size_t next, int depth,
                        std::vector<Evidence>& out, const Then& then) {
  return next == facts.size() ? then() : by_fact(facts[next], depth, out[next], [&] {
    return by_facts(facts, next + 1, depth, out, then);
  });
}

bool Chaining::by_block(const Block& block, int depth, Evidence& out, const Then& then) {
  logic::Assignment renaming;
  out = {.kind = Evidence::Kind::Witnesses, .terms = unknowns_for(block.variables, renaming)};
  out.parts.resize(block.facts.size());
  return by_facts(logic::changed(block, logic::by(renaming)).facts, 0, depth, out.parts, then);
}

bool Chaining::by_fact(const Fact& fact, int depth, Evidence& out, const Then& then) {
  check_stack();
  if (++setting_.work > last_work_) {
    return false;
  }
  switch (fact.kind) {
    case Fact::Kind::Equal:
      out = {};
      return unify_then({fact.terms[0]}, {fact.terms[1]}, then) ||
             by_hypotheses(fact, depth, out, then);
    case Fact::Kind::Not:
      return by_refutation(fact, out, then);
    case Fact::Kind::Every:
      return by_new_names(fact, depth, out, then);
    case Fact::Kind::Or:
      for (std::size_t number = 0; number < fact.blocks.size(); ++number) {
        out = {Evidence::Kind::Alternative, number, fact.blocks.size()};
        if (by_block(fact.blocks[number], depth, out.parts.emplace_back(), then)) {
          return true;
        }
      }
      return false;
    default:
      return by_hypotheses(fact, depth, out, then) || by_rules(fact, depth, out, then);
  }
}

bool Chaining::by_hypotheses(const Fact& fact, int depth, Evidence& out, const Then& then) {
  for (const Hypothesis& hypothesis : goal_.hypotheses) {
    const Fact& core = hypothesis.fact.core();
    const bool is_clause = core.kind == Fact::Kind::Implies;
    if (!is_clause && (core.kind != fact.kind || core.relation != fact.relation)) {
      continue;
    }
    logic::Assignment renaming;
    const bool is_generic = hypothesis.fact.kind == Fact::Kind::Every;
    const auto names =
        std::span(hypothesis.fact.terms).subspan(is_generic ? 1 : hypothesis.fact.terms.size());
    if (is_generic && !std::ranges::equal(names, names_, {}, &Node::sort, &Node::sort)) {
      continue;
    }
    for (const Expr& name : names) {
      renaming[name->index] = names_[&name - names.data()];
    }
    const Fact own = logic::changed(core, logic::by(renaming));
    const Evidence use{Evidence::Kind::Hypothesis, hypothesis.number, 0,
                       is_generic ? names_ : Exprs()};
    out = use;
    const bool noted = std::exchange(notes_obstacles_, false);
    const Then rest = [&] {
      notes_obstacles_ = noted;
      const bool holds = then();
      notes_obstacles_ = false;
      return holds;
    };
    bool holds = is_clause ? by_clause({{}, own.blocks[0], own.blocks[1]}, fact, depth, out, rest)
                           : unify_then(fact.terms, own.terms, rest);
    if (!holds && own.kind == Fact::Kind::Equal) {
      out = {.kind = Evidence::Kind::Symmetry, .parts = {use}};
      holds = unify_then(fact.terms, {own.terms[1], own.terms[0]}, rest);
    }
    notes_obstacles_ = noted;
    if (holds) {
      return true;
    }
  }
  return false;
}

bool Chaining::by_rules(const Fact& fact, int depth, Evidence& out, const Then& then) {
  if (fact.kind != Fact::Kind::Holds) {
    return false;
  }
  const logic::Relation& relation = setting_.theory.relations[fact.relation];
  if (relation.role == logic::Relation::Role::Less) {
    const Fact question =
        logic::holds(fact.relation, {resolved(fact.terms[0]), resolved(fact.terms[1])});
    questions.insert(questions.end(), has_unknown(question) ? 0 : 1, question);
  }
  const auto by_lemmas = [&](bool are_guessed) {
    return std::ranges::any_of(setting_.usable, [&](std::size_t number) {
      out = {Evidence::Kind::Lemma, number};
      const Lemma& lemma = setting_.lemmas[number];
      return lemma.use != Lemma::Use::Forwards && lemma.module.empty() == are_guessed &&
             by_clause(lemma.statement, fact, depth, out, then);
    });
  };
  // A lemma is guessed because the rules are a long way round.
  if (by_lemmas(true)) {
    return true;
  }
  for (std::size_t number = 0; number < relation.rules.size(); ++number) {
    out = {Evidence::Kind::Rule, fact.relation, number};
    if (by_clause(relation.rules[number], fact, depth, out, then)) {
      return true;
    }
  }
  return by_lemmas(false);
}

// `out` already says which clause it is.
bool Chaining::by_clause(const Clause& clause, const Fact& fact, int depth, Evidence& out,
                         const Then& then) {
  if (!is_definite(clause) || clause.conclusion.facts[0].kind != fact.kind ||
      clause.conclusion.facts[0].relation != fact.relation || !may_fit(fact.terms, clause.head())) {
    return false;
  }
  if (depth <= 0) {
    is_cut_off_ = true;
    return false;
  }
  ++setting_.work;
  logic::Assignment renaming;
  out.terms = unknowns_for(clause.premises.variables, renaming);
  out.parts.assign(clause.premises.facts.size(), {});
  return unify_then(fact.terms,
                    logic::changed(clause.conclusion.facts[0], logic::by(renaming)).terms, [&] {
                      return by_facts(logic::changed(clause.premises, logic::by(renaming)).facts, 0,
                                      depth - 1, out.parts, then);
                    });
}

// The names are taken from beyond every bound that the goal has.
bool Chaining::by_new_names(const Fact& fact, int depth, Evidence& out, const Then& then) {
  Exprs bounds;
  std::ranges::copy_if(goal_.variables, std::back_inserter(bounds),
                       [](const Expr& each) { return each->sort == kNoSort; });
  Expr bound = any_term(kNoSort);
  for (const Expr& each : bounds) {
    bound = &each == bounds.data()
                ? each
                : logic::make(
                      {.kind = Node::Kind::Primitive, .parts = {bound, each}, .text = "Nat.add"});
  }
  if (!names_.empty() ||
      (!is_unknown(head_of(fact.terms[0])) && !logic::same(resolved(fact.terms[0]), bound))) {
    return false;
  }
  logic::Assignment renaming;
  const Exprs names =
      setting_.theory.variables.renewed({fact.terms.begin() + 1, fact.terms.end()}, renaming);
  const Fact core = logic::changed(fact.core(), logic::by(renaming));
  out = {.kind = Evidence::Kind::Every, .names = names, .terms = {bound}, .parts = {Evidence()}};
  return unify_then({fact.terms[0]}, {bound}, [&] {
    names_ = names;
    const bool holds = by_fact(core, depth, out.parts[0], [&] {
      names_.clear();
      const bool rest = then();
      names_ = names;
      return rest;
    });
    names_.clear();
    return holds;
  });
}

bool Chaining::by_refutation(const Fact& fact, Evidence& out, const Then& then) {
  const Fact whole = logic::changed(fact, [&](const Expr& term) { return resolved(term); });
  if (has_unknown(whole) || !refute_) {
    return false;
  }
  const std::uint64_t before = setting_.work;
  std::optional<Script> script = refute_(whole.blocks[0]);
  last_work_ += (setting_.work - before) / 2;
  if (script) {
    out = {.kind = Evidence::Kind::Refutation, .script = std::move(*script)};
    return then();
  }
  Evidence ignored;
  by_block(whole.blocks[0], 1, ignored, [] { return false; });
  return false;
}

}  // namespace fand::deduction
