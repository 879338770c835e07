#include "oracle/languages/fand/symbolic.h"

#include <algorithm>
#include <bit>
#include <utility>

#include "checker/engine/patterns.h"
#include "checker/terms/binding.h"

namespace fand {

using Kind = spec::Schema::Kind;

Symbolic* SymbolicRunner::known(Term term) {
  Symbolic*& found = known_[term];
  if (found == nullptr) {
    found = &terms_.emplace_back(Symbolic{.term = term, .constructor = term->constructor});
  }
  return found;
}

Symbolic* SymbolicRunner::node(ConstructorId constructor, Arguments children) {
  std::vector<Term> terms;
  terms.reserve(children.size());
  for (const Symbolic* child : children) {
    terms.push_back(child->term);
  }
  return std::ranges::count(terms, nullptr) == 0
             ? known(solver_.store().make(constructor, terms))
             : &terms_.emplace_back(
                   Symbolic{.constructor = constructor, .children = std::move(children)});
}

Symbolic* SymbolicRunner::choice(std::function<Arguments()> alternatives, bool opaque) {
  return &terms_.emplace_back(Symbolic{.expand = std::move(alternatives), .opaque = opaque});
}

z3::expr SymbolicRunner::free_proposition() {
  return context_.constant(context_.int_symbol(propositions_++), context_.bool_sort());
}

z3::expr SymbolicRunner::both(const z3::expr& left, const z3::expr& right) {
  if (left.is_true() || right.is_false()) {
    return right;
  }
  return right.is_true() || left.is_false() ? left : left && right;
}

z3::expr SymbolicRunner::either(const z3::expr& left, const z3::expr& right) {
  if (left.is_false() || right.is_true()) {
    return right;
  }
  return right.is_false() || left.is_true() ? left : left || right;
}

// Each alternative is chosen if none before it is, and its own proposition holds or it is the last.
const std::vector<Symbolic::Alternative>& SymbolicRunner::alternatives(Symbolic* symbolic) {
  if (symbolic->expand) {
    const Arguments terms = std::exchange(symbolic->expand, nullptr)();
    z3::expr none_yet = context_.bool_val(true);
    for (std::size_t i = 0; i < terms.size(); ++i) {
      const z3::expr own = i + 1 == terms.size() ? context_.bool_val(true) : free_proposition();
      symbolic->alternatives.push_back({both(none_yet, own), terms[i]});
      none_yet = both(none_yet, !own);
    }
  }
  return symbolic->alternatives;
}

Term SymbolicRunner::in_model(Symbolic* symbolic, const z3::model& model) {
  if (!symbolic->is_choice()) {
    std::vector<Term> children;
    children.reserve(symbolic->children.size());
    for (Symbolic* child : symbolic->children) {
      children.push_back(in_model(child, model));
    }
    return children.empty() ? symbolic->term
                            : solver_.store().make(symbolic->constructor, children);
  }
  const auto& all = alternatives(symbolic);
  const auto is_chosen = [&](const Symbolic::Alternative& each) {
    return model.eval(each.chosen, true).is_true();
  };
  return in_model(std::ranges::find_if(all, is_chosen)->term, model);
}

z3::expr SymbolicRunner::holds(JudgmentId judgment, const Arguments& arguments) {
  constexpr int kDeepest = 2000;
  std::vector<Term> inputs;
  for (const Symbolic* argument : arguments) {
    inputs.push_back(argument->term);
  }
  if (std::ranges::count(inputs, nullptr) == 0) {
    return context_.bool_val(solver_.solve(judgment, inputs) != nullptr);
  }
  // A goal that meets itself, or that rules keep making larger, is left free.
  const auto [entry, is_new] = goals_.try_emplace({judgment, arguments});
  if (!is_new || depth_ > kDeepest) {
    return entry->second ? *entry->second : free_proposition();
  }
  ++depth_;
  const z3::expr formula = by_rules(judgment, arguments);
  --depth_;
  return *(entry->second = formula);
}

z3::expr SymbolicRunner::by_rules(JudgmentId judgment, const Arguments& arguments) {
  const bool is_opaque = std::ranges::any_of(arguments, &Symbolic::opaque);
  if (!properties_.is_defined_by_rules(judgment) ||
      (is_opaque && properties_.is_recursive(judgment))) {
    free_goals.emplace_back(judgment, arguments);
    return free_proposition();
  }
  z3::expr any = context_.bool_val(false);
  const auto split = std::ranges::find_if(
      arguments, [](Symbolic* each) { return each->is_choice() && !each->opaque; });
  if (split != arguments.end()) {
    Arguments narrowed = arguments;
    for (const auto& [chosen, term] : alternatives(*split)) {
      narrowed[split - arguments.begin()] = term;
      any = either(any, both(chosen, holds(judgment, narrowed)));
    }
    return any;
  }
  for (const spec::RulePtr& rule : properties_.calculus.judgments[judgment].rules) {
    any = either(any, by_rule(*rule, arguments));
  }
  return any;
}

// No function is run here, so none may decide whether the rule applies.
bool SymbolicRunner::can_follow(const spec::Rule& rule, const RuleReading& reading) {
  return reading.is_exact && reading.opened.size() <= 1 &&
         std::ranges::all_of(rule.conclusion.outputs, [&](const spec::Schema& output) {
           return partial_calls(properties_, output).empty();
         });
}

z3::expr SymbolicRunner::by_rule(const spec::Rule& rule, const Arguments& arguments) {
  const auto may_match = [](const spec::Schema& pattern, const Symbolic* argument) {
    return pattern.kind != Kind::Constructor || argument->is_choice() ||
           argument->constructor == pattern.index;
  };
  if (!std::ranges::equal(rule.conclusion.inputs, arguments, may_match)) {
    return context_.bool_val(false);
  }
  const RuleReading& reading = readings_.of(rule, 0);
  const bool outer_followed = std::exchange(followed_, can_follow(rule, reading));
  opening_name_ = nullptr;
  Paths paths{{context_.bool_val(true), Arguments(rule.metavariables.size())}};
  for (const Symbolic* argument : arguments) {
    const unsigned binders = solver_.calculus().grammar.productions[argument->constructor].binders;
    if (binders != 0 && argument->term == nullptr) {
      opening_name_ = argument->children[std::countr_zero(binders)]->term;
    }
  }
  for (std::size_t place = 0; place < arguments.size(); ++place) {
    paths = match_each(
        rule.conclusion.inputs[place], [&](const Path&) { return arguments[place]; }, paths);
  }
  for (std::size_t index = 0; index < rule.premises.size(); ++index) {
    Paths next;
    for (std::size_t i = 0; followed_ && i < paths.size(); ++i) {
      std::ranges::move(follow(rule.premises[index], reading.demands[index], paths[i]),
                        std::back_inserter(next));
    }
    std::erase_if(next, [](const Path& path) { return path.condition.is_false(); });
    paths = std::move(next);
  }
  z3::expr any = context_.bool_val(false);
  for (const Path& path : paths) {
    any = either(any, path.condition);
  }
  return std::exchange(followed_, outer_followed) ? any : free_proposition();
}

SymbolicRunner::Paths SymbolicRunner::match_each(
    const spec::Schema& pattern, const std::function<Symbolic*(const Path&)>& subject,
    const Paths& paths) {
  Paths next;
  for (const Path& path : paths) {
    std::ranges::move(match(pattern, subject(path), path), std::back_inserter(next));
  }
  return next;
}

// A known term's binder is renamed to `binder`. Empty if the term binds another name.
SymbolicRunner::Arguments SymbolicRunner::children_of(Symbolic* symbolic, Term binder) {
  Store& store = solver_.store();
  const unsigned binders = store.grammar().productions[symbolic->constructor].binders;
  const auto place = static_cast<std::size_t>(std::countr_zero(binders));
  if (symbolic->term == nullptr) {
    followed_ = followed_ && (binders == 0 || symbolic->children[place]->term == binder);
    return symbolic->children;
  }
  Term term = symbolic->term;
  if (binders != 0) {
    followed_ = followed_ && binder != nullptr && !occurs_free(store, binder->level(), term);
    term = followed_ ? rename_binder(store, term, place, binder) : term;
  }
  Arguments children;
  for (const Term child : term->children()) {
    children.push_back(known(child));
  }
  return children;
}

SymbolicRunner::Paths SymbolicRunner::match(const spec::Schema& pattern, Symbolic* symbolic,
                                            Path path) {
  if (pattern.kind == Kind::Metavariable && path.values[pattern.index] == nullptr) {
    path.values[pattern.index] = symbolic;
  } else if (pattern.kind != Kind::Wildcard && pattern.kind != Kind::Constructor) {
    Symbolic* wanted = build(pattern, path.values);
    path.condition =
        both(path.condition, wanted == nullptr ? free_proposition() : equal(wanted, symbolic));
  }
  if (pattern.kind != Kind::Constructor) {
    return {std::move(path)};
  }
  Paths paths;
  if (symbolic->is_choice()) {
    for (const auto& [chosen, term] : alternatives(symbolic)) {
      std::ranges::move(match(pattern, term, {both(path.condition, chosen), path.values}),
                        std::back_inserter(paths));
    }
  } else if (symbolic->constructor == pattern.index) {
    const Arguments children = children_of(symbolic, opening_name_);
    paths.push_back(std::move(path));
    for (std::size_t place = 0; place < children.size(); ++place) {
      paths =
          match_each(pattern.children[place], [&](const Path&) { return children[place]; }, paths);
    }
  }
  return paths;
}

// Null, and the rule not followed, for what cannot be built.
Symbolic* SymbolicRunner::build(const spec::Schema& pattern, const Arguments& values) {
  Symbolic* built = nullptr;
  Arguments children;
  for (const spec::Schema& child : pattern.children) {
    children.push_back(build(child, values));
  }
  if (pattern.kind == Kind::Metavariable) {
    built = values[pattern.index];
  } else if (pattern.kind == Kind::Literal) {
    built =
        known(solver_.store().leaf(static_cast<Leaf>(pattern.index), pattern.number, pattern.text));
  } else if (followed_ && pattern.kind == Kind::Constructor) {
    built = node(pattern.index, children);
  } else if (followed_ && pattern.kind == Kind::Substitution && children[0] == children[1]) {
    built = children[2];
  }
  followed_ = followed_ && built != nullptr;
  return built;
}

SymbolicRunner::Paths SymbolicRunner::follow(const spec::Formula& premise, PlaceSet demand,
                                             const Path& path) {
  Arguments inputs;
  for (const spec::Schema& input : premise.inputs) {
    inputs.push_back(build(input, path.values));
  }
  const bool is_goal = premise.kind == spec::Formula::Kind::Judge && demand == 0;
  followed_ = followed_ && (is_goal || premise.kind == spec::Formula::Kind::Match);
  if (!followed_) {
    return {};
  }
  z3::expr condition = context_.bool_val(false);
  if (is_goal) {
    condition = holds(premise.judgment, inputs);
  } else {
    const Path start{premise.negated ? context_.bool_val(true) : path.condition, path.values};
    Paths matches = match(premise.outputs[0], inputs[0], start);
    if (!premise.negated) {
      return matches;
    }
    for (const Path& each : matches) {
      condition = either(condition, each.condition);
    }
  }
  if (premise.negated) {
    condition = condition.is_true() || condition.is_false()
                    ? context_.bool_val(condition.is_false())
                    : !condition;
  }
  return {{both(path.condition, condition), path.values}};
}

z3::expr SymbolicRunner::equal(Symbolic* left, Symbolic* right) {
  if (left == right || (left->term != nullptr && right->term != nullptr)) {
    return context_.bool_val(left == right ||
                             fand::equal(solver_.store(), left->term, right->term));
  }
  if (left->term == nullptr && right->term == nullptr && (left->opaque || right->opaque)) {
    return free_proposition();
  }
  if (right->is_choice() || (left->term != nullptr && !left->is_choice())) {
    std::swap(left, right);
  }
  z3::expr formula =
      context_.bool_val(!left->is_choice() && left->constructor == right->constructor);
  if (left->is_choice()) {
    for (const auto& [chosen, term] : alternatives(left)) {
      formula = either(formula, both(chosen, equal(term, right)));
    }
  } else if (formula.is_true()) {
    const unsigned binders = solver_.calculus().grammar.productions[left->constructor].binders;
    const Arguments others = children_of(
        right, binders == 0 ? nullptr : left->children[std::countr_zero(binders)]->term);
    for (std::size_t place = 0; place < others.size(); ++place) {
      formula = both(formula, equal(left->children[place], others[place]));
    }
  }
  return formula;
}

}  // namespace fand
