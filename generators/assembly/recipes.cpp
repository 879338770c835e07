#include "generators/assembly/recipes.h"

#include <algorithm>
#include <optional>

namespace fand {
namespace {

using spec::Formula;
using spec::Schema;

// False if it has a part that no program can have, or that is computed.
bool add_parts(const Vocabulary& vocabulary, const Schema& schema, bool binds, Recipe& recipe) {
  if (schema.kind == Schema::Kind::Metavariable) {
    const auto is_it = [&](const auto& part) { return part.metavariable == schema.index; };
    if (std::ranges::any_of(recipe.operands, is_it) || std::ranges::any_of(recipe.fillers, is_it)) {
      return true;
    }
    if (schema.sort == recipe.subject->sort) {
      recipe.operands.push_back({schema.index});
    } else {
      recipe.fillers.push_back({schema.index, schema.sort, binds});
    }
    return true;
  }
  if (schema.kind != Schema::Kind::Constructor) {
    return schema.kind == Schema::Kind::Literal;
  }
  ++recipe.nodes;
  const Production& production = vocabulary.grammar().productions[schema.index];
  bool is_usable = std::ranges::count(vocabulary.constructors(schema.sort), schema.index) > 0;
  for (std::size_t place = 0; is_usable && place < schema.children.size(); ++place) {
    is_usable = add_parts(vocabulary, schema.children[place], production.binds_at(place), recipe);
  }
  return is_usable;
}

std::optional<Recipe> recipe_of(const Vocabulary& vocabulary, const spec::Rule& rule,
                                std::size_t subject) {
  const Formula& conclusion = rule.conclusion;
  Recipe recipe{&rule, &conclusion.inputs[subject]};
  if (recipe.subject->kind != Schema::Kind::Constructor ||
      !add_parts(vocabulary, *recipe.subject, false, recipe)) {
    return std::nullopt;
  }
  for (Recipe::Operand& operand : recipe.operands) {
    const auto premise = std::ranges::find_if(rule.premises, [&](const Formula& each) {
      return each.kind == Formula::Kind::Judge && !each.negated &&
             each.judgment == conclusion.judgment &&
             each.inputs[subject].kind == Schema::Kind::Metavariable &&
             each.inputs[subject].index == operand.metavariable;
    });
    operand.premise = premise == rule.premises.end() ? nullptr : &*premise;
    for (std::size_t place = 0; operand.premise != nullptr && place < premise->inputs.size();
         ++place) {
      operand.is_inner = operand.is_inner ||
                         (place != subject && premise->inputs[place] != conclusion.inputs[place]);
    }
  }
  std::ranges::stable_sort(recipe.operands, {}, [&](const Recipe::Operand& operand) {
    return operand.premise == nullptr ? std::ssize(rule.premises)
                                      : operand.premise - rule.premises.data();
  });
  return recipe;
}

}  // namespace

bool Recipe::is_starter() const {
  return std::ranges::all_of(operands, &Operand::is_inner);
}

std::vector<Recipe> recipes_for(const Calculus& calculus, const Vocabulary& vocabulary,
                                JudgmentId judgment) {
  const Judgment& checking = calculus.judgments[judgment];
  std::vector<Recipe> recipes;
  if (checking.leads_to_unifying || checking.unifies || checking.outputs.empty()) {
    return recipes;
  }
  for (const Rule& rule : checking.rules) {
    if (auto recipe = recipe_of(vocabulary, *rule.written, calculus.subject_of(judgment))) {
      recipes.push_back(std::move(*recipe));
    }
  }
  return recipes;
}

}  // namespace fand
