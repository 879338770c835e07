#include "tests/laws/standard_model.h"

#include <algorithm>
#include <bit>

#include "checker/base/diagnostic.h"

namespace fand::test {
namespace {

constexpr Limits kModelLimits{.steps = 100'000};

// Its place in the list, to which it is added if it is new.
int number_among(std::vector<kernel::Term>& terms, kernel::Term term) {
  const auto number = std::ranges::find(terms, term) - terms.begin();
  if (number == std::ssize(terms)) {
    terms.push_back(term);
  }
  return static_cast<int>(number);
}

}  // namespace

StandardModel::StandardModel(Theory& theory)
    : search(theory.calculus, kModelLimits), theory_(theory), grammar_(theory.calculus.grammar) {
  const auto note = [&](const std::string& text) {
    texts_[theory.datatypes.literal(kLabel, 0, text).get_numeral_int()] = text;
  };
  std::ranges::for_each(std::vector<std::string>{"a", "b", "c"}, note);
  for (const spec::Judgment& judgment : theory.calculus.judgments) {
    for (const spec::RulePtr& rule : judgment.rules) {
      spec::for_each_schema(*rule, [&](const spec::Schema& schema) { note(schema.text); });
    }
  }
}

kernel::Term StandardModel::name(SortId sort, int number) {
  std::vector<kernel::Term>& names = numbered_[sort];
  while (std::ssize(names) <= number) {
    names.push_back(search.universe.new_name("x"));
  }
  return names[number];
}

z3::expr StandardModel::value_of(kernel::Term term, SortId sort) {
  if (term->kind == kernel::Node::Kind::Name) {
    name(sort, 2);
    return theory_.context.int_val(number_among(numbered_[sort], term));
  }
  if (term->kind == kernel::Node::Kind::Literal) {
    z3::expr value =
        theory_.datatypes.literal(static_cast<Leaf>(term->tag), term->number, term->text);
    if (term->tag == kLabel || term->tag == kString) {
      texts_[value.get_numeral_int()] = term->text;
    }
    return value;
  }
  const Production& production = grammar_.productions[term->tag];
  kernel::Terms parts = search.universe.open(term);
  const std::size_t binder = std::countr_zero(production.binders);
  if (std::popcount(production.binders) > 1 ||
      (production.binders != 0 &&
       !search.universe.rename_binder(term->tag, parts, binder,
                                      name(production.places[binder], 0)))) {
    return theory_.datatypes.other(sort, number_among(numbered_[sort], term));
  }
  z3::expr_vector fields(theory_.context);
  for (std::size_t place = 0; place < parts.size(); ++place) {
    if (!production.binds_at(place)) {
      fields.push_back(value_of(parts[place], production.places[place]));
    }
  }
  return theory_.datatypes.constructor(term->tag)->make(fields);
}

kernel::Term StandardModel::term_of(const z3::expr& value, SortId sort) {
  if (const std::optional<Leaf> leaf = grammar_.sorts[sort].leaf) {
    const std::int64_t number = value.get_numeral_int64();
    if (leaf == kName) {
      return name(sort, static_cast<int>(number));
    }
    const bool is_text = leaf == kLabel || leaf == kString;
    return search.universe.literal(*leaf, is_text ? 0 : number,
                                   is_text ? texts_.at(static_cast<int>(number)) : "");
  }
  for (const ConstructorId id : theory_.datatypes.constructors(sort)) {
    const Production& production = grammar_.productions[id];
    if (!z3::eq(value.decl(), theory_.datatypes.constructor(id)->make)) {
      continue;
    }
    kernel::Terms parts;
    unsigned field = 0;
    for (const SortId place : production.places) {
      parts.push_back(production.binds_at(parts.size()) ? name(place, 0)
                                                        : term_of(value.arg(field++), place));
    }
    return search.universe.make(id, parts);
  }
  return numbered_[sort].at(value.arg(0).get_numeral_int());
}

kernel::Terms StandardModel::inputs_of(JudgmentId judgment, const Exprs& arguments) {
  kernel::Terms inputs;
  for (const SortId sort : theory_.calculus.judgments[judgment].inputs) {
    inputs.push_back(term_of(arguments[inputs.size()], sort));
  }
  return inputs;
}

bool StandardModel::is_wanted(const Symbol& symbol, const Exprs& arguments,
                              const kernel::Terms& outputs) {
  const spec::Judgment& judgment = theory_.calculus.judgments[symbol.judgment];
  std::size_t next = judgment.inputs.size();
  for (std::size_t place = 0; place < outputs.size(); ++place) {
    if (has_place(symbol.demand, place) &&
        term_of(arguments[next++], judgment.outputs[place]) != outputs[place]) {
      return false;
    }
  }
  return true;
}

std::vector<Exprs> StandardModel::answers(const Symbol& symbol, const Exprs& arguments) {
  constexpr std::size_t kMostAnswers = 20;
  const spec::Judgment& judgment = theory_.calculus.judgments[symbol.judgment];
  std::vector<Exprs> all;
  search.solve(symbol.judgment, inputs_of(symbol.judgment, arguments),
               [&](const kernel::Terms& outputs) {
                 Exprs& values = all.emplace_back();
                 for (std::size_t place = 0; place < outputs.size(); ++place) {
                   if (has_place(symbol.demand, place)) {
                     values.push_back(value_of(outputs[place], judgment.outputs[place]));
                   }
                 }
                 if (all.size() > kMostAnswers) {
                   throw_step_limit("listing answers", kMostAnswers);
                 }
                 return false;
               });
  return all;
}

bool StandardModel::satisfy_within(int height, const spec::Rule& rule, std::size_t premise,
                                   kernel::Instance& instance, const kernel::Search::Then& then) {
  if (premise == rule.premises.size()) {
    const std::optional<kernel::Terms> outputs = instance.build(rule.conclusion.outputs);
    return outputs && then(*outputs);
  }
  const auto go_on = [&](kernel::Instance& extended) {
    return satisfy_within(height, rule, premise + 1, extended, then);
  };
  const spec::Formula& formula = rule.premises[premise];
  if (formula.kind != spec::Formula::Kind::Judge || formula.negated ||
      formula.judgment != rule.conclusion.judgment) {
    return search.satisfy({&formula, 1}, instance, go_on);
  }
  const std::optional<kernel::Terms> inputs = instance.inputs_of(formula);
  return inputs &&
         derive_within(height - 1, formula.judgment, *inputs, [&](const kernel::Terms& outputs) {
           kernel::Instance extended = instance;
           return extended.match(formula.outputs, outputs) && go_on(extended);
         });
}

// Only steps of the judgment itself count towards a height.
bool StandardModel::derive_within(int height, JudgmentId judgment, const kernel::Terms& inputs,
                                  const kernel::Search::Then& then) {
  search.universe.count_step();
  return height > 0 &&
         std::ranges::any_of(theory_.calculus.judgments[judgment].rules,
                             [&](const spec::RulePtr& rule) {
                               kernel::Instance instance = search.instance_of(*rule);
                               return instance.match(rule->conclusion.inputs, inputs) &&
                                      satisfy_within(height, *rule, 0, instance, then);
                             });
}

int StandardModel::height(const Symbol& symbol, const Exprs& arguments) {
  const kernel::Terms inputs = inputs_of(symbol.judgment, arguments);
  const auto is_it = [&](const kernel::Terms& outputs) {
    return is_wanted(symbol, arguments, outputs);
  };
  if (!search.solve(symbol.judgment, inputs, is_it)) {
    return 0;
  }
  int height = 1;
  while (!derive_within(height, symbol.judgment, inputs, is_it)) {
    ++height;
  }
  return height;
}

int StandardModel::size(kernel::Term term) {
  int nodes = term->kind == kernel::Node::Kind::Form ? 1 : 0;
  for (const kernel::Term child : term->children) {
    nodes += size(child);
  }
  return nodes;
}

z3::expr StandardModel::apply(const Symbol& symbol, const Exprs& arguments,
                              const z3::expr& if_arbitrary) {
  z3::context& context = theory_.context;
  const auto is_it = [&](const kernel::Terms& outputs) {
    return is_wanted(symbol, arguments, outputs);
  };
  switch (symbol.kind) {
    case Symbol::Kind::Holds:
    case Symbol::Kind::Defined:
      return context.bool_val(
          search.solve(symbol.judgment, inputs_of(symbol.judgment, arguments), is_it));
    case Symbol::Kind::Applies:
      return context.bool_val(
          search.apply(*symbol.rule, inputs_of(symbol.judgment, arguments), is_it));
    case Symbol::Kind::Height:
      return context.int_val(height(symbol, arguments));
    case Symbol::Kind::Size:
      return context.int_val(size(term_of(arguments[0], symbol.sort)));
    case Symbol::Kind::Occurs:
      return context.bool_val(search.universe.is_free(term_of(arguments[0], symbol.names),
                                                      term_of(arguments[1], symbol.sort)));
    case Symbol::Kind::Entry: {
      kernel::Term entry = term_of(arguments[0], symbol.sort);
      while (!entry->children.empty() &&
             entry->children[1] != term_of(arguments[1], symbol.names)) {
        entry = entry->children[0];
      }
      return value_of(entry, symbol.sort);
    }
    default: {
      z3::expr value = if_arbitrary;
      const SortId sort = theory_.calculus.judgments[symbol.judgment].outputs[symbol.place];
      search.solve(symbol.judgment, inputs_of(symbol.judgment, arguments),
                   [&](const kernel::Terms& outputs) {
                     value = value_of(outputs[symbol.place], sort);
                     return true;
                   });
      return value;
    }
  }
}

}  // namespace fand::test
