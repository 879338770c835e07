#include "checker/rules/rule_compiler.h"

#include <algorithm>

#include <fmt/core.h>

#include "checker/base/text.h"

namespace fand {
namespace {

bool is_metavariable(const Tree& tree) {
  return tree.kind == Tree::Kind::Metavariable || tree.kind == Tree::Kind::Name;
}

bool is_computed(const Tree& tree) {
  return tree.kind == Tree::Kind::Call || tree.kind == Tree::Kind::Substitution;
}

bool same_tree(const Tree* left, const Tree* right) {
  return left->kind == right->kind && left->kind != Tree::Kind::Wildcard &&
         left->index == right->index && left->number == right->number &&
         left->text == right->text &&
         std::ranges::equal(left->children, right->children, same_tree);
}

Pattern constant(const Tree& tree) {
  return {.kind = Pattern::Kind::Constant,
          .index = tree.index,
          .number = tree.number,
          .text = tree.text};
}

Pattern in_slot(Pattern::Kind kind, SlotId slot, std::string_view name) {
  return {.kind = kind, .index = slot, .text = std::string(spelling(name))};
}

}  // namespace

Rule RuleCompiler::rule(std::span<const ParsedLine> premises, const ParsedLine& conclusion) {
  find_binders(conclusion);
  for (const ParsedLine& premise : premises) {
    find_binders(premise);
  }
  add_inputs(conclusion);
  for (const ParsedLine& premise : premises) {
    add_premise(premise);
  }
  for (const Tree* output : conclusion.statement.outputs) {
    if (output == nullptr) {
      const std::string form = notation_text(calculus_.judgments[rule_.judgment].notation);
      fail_at(file_, conclusion.line->text, Code::RuleSyntax,
              "a conclusion must give all of its outputs", fmt::format("the form is `{}`", form));
    }
    rule_.outputs.push_back(build(*output));
  }
  return std::move(rule_);
}

// Variables take the first slots, so a first pass finds them.
Proposition RuleCompiler::proposition(std::span<const ParsedLine> lines, std::size_t premises) {
  RuleCompiler scout(calculus_, file_);
  scout.variables_.emplace();
  for (const ParsedLine& line : lines) {
    scout.find_binders(line);
    scout.add_premise(line);
  }
  Proposition proposition{.variables = std::move(*scout.variables_)};
  for (Proposition::Variable& variable : proposition.variables) {
    variable.is_declared =
        scout.binders_.contains(variable.name) || scout.declared_.contains(variable.name);
  }
  std::ranges::stable_sort(proposition.variables, {}, [&](const Proposition::Variable& variable) {
    return std::pair(!calculus_.grammar.sorts[variable.sort].empty, !variable.is_declared);
  });
  for (const Proposition::Variable& variable : proposition.variables) {
    new_slot(variable.name, variable.sort);
  }
  for (std::size_t i = 0; i < lines.size(); ++i) {
    proposition.premise_steps = i == premises ? rule_.steps.size() : proposition.premise_steps;
    find_binders(lines[i]);
    add_premise(lines[i]);
  }
  rule_.conclusion = rule_.premises[premises].origin;
  proposition.rule = std::move(rule_);
  return proposition;
}

Explanation RuleCompiler::explanation(const ParsedLine& goal,
                                      std::span<const ParsedLine> conditions) {
  add_inputs(goal);
  for (const ParsedLine& condition : conditions) {
    const Line bare{condition.line->text, {}};
    add_premise({&bare, condition.statement});
  }
  Wording words = wording(*(conditions.empty() ? goal : conditions.back()).line);
  return {std::move(rule_), std::move(words)};
}

void RuleCompiler::find_binders(const ParsedLine& parsed) {
  std::vector<const Tree*> pending = parsed.statement.inputs;
  pending.insert(pending.end(), parsed.statement.outputs.begin(), parsed.statement.outputs.end());
  while (!pending.empty()) {
    const Tree* tree = pending.back();
    pending.pop_back();
    for (std::size_t place = 0; tree != nullptr && place < tree->children.size(); ++place) {
      pending.push_back(tree->children[place]);
      if (tree->kind == Tree::Kind::Node &&
          calculus_.grammar.productions[tree->index].binds_at(place)) {
        binders_.insert(tree->children[place]->text);
      }
      if (tree->kind == Tree::Kind::Node && place == 1 &&
          parsed.statement.kind != Step::Kind::Lookup &&
          calculus_.grammar.sorts[tree->sort].empty) {
        declared_.insert(tree->children[place]->text);
      }
    }
  }
}

void RuleCompiler::add_inputs(const ParsedLine& conclusion) {
  rule_.judgment = conclusion.statement.judgment;
  rule_.conclusion = {file_, file_->span_of(conclusion.line->text)};
  rule_.inputs =
      match_whole(conclusion.statement.inputs, calculus_.judgments[rule_.judgment].inputs);
}

void RuleCompiler::add_premise(const ParsedLine& premise) {
  const StatementTree& statement = premise.statement;
  Wording words = wording(*premise.line);
  if (statement.kind == Step::Kind::Judge) {
    Step step{.negated = statement.negated, .judgment = statement.judgment};
    for (const Tree* input : statement.inputs) {
      step.inputs.push_back(build(*input));
    }
    add_step(std::move(step), statement.outputs, calculus_.judgments[statement.judgment].outputs);
  } else if (statement.kind == Step::Kind::Match) {
    const bool flipped = !is_known(*statement.inputs[0]) && is_known(*statement.inputs[1]);
    const Tree& known = *statement.inputs[flipped ? 1 : 0];
    add_step({.kind = Step::Kind::Match, .negated = statement.negated, .inputs = {build(known)}},
             {statement.inputs[flipped ? 0 : 1]}, {known.sort});
  } else {
    const std::vector<const Tree*>& outputs = statement.outputs;
    add_step(side_condition(statement), outputs,
             outputs.empty() ? std::vector<SortId>() : std::vector{outputs[0]->sort});
  }
  rule_.premises.push_back({{file_, file_->span_of(premise.line->text)}, std::move(words)});
}

Step RuleCompiler::side_condition(const StatementTree& statement) {
  Step step{.kind = statement.kind, .negated = statement.negated};
  for (const Tree* input : statement.inputs) {
    step.inputs.push_back(build(*input));
  }
  if (statement.kind == Step::Kind::Lookup) {
    const Tree& key = *statement.outputs[0]->children[1];
    if (key.sort == kNoSort || calculus_.grammar.sorts[key.sort].leaf != kName) {
      fail(key, Code::WrongSort, "`in` finds an entry by its first place, which must be a name");
    }
    step.inputs.push_back(build(key));
  }
  if (statement.kind == Step::Kind::Fresh &&
      (statement.negated || !is_metavariable(*statement.outputs[0]) ||
       is_known(*statement.outputs[0]))) {
    fail(*statement.outputs[0], Code::RuleSyntax,
         "`fresh` introduces a metavariable not used before",
         "to require that a name is not free in a term, write `x notin e`");
  }
  return step;
}

void RuleCompiler::add_step(Step step, const std::vector<const Tree*>& outputs,
                            const std::vector<SortId>& sorts) {
  for (const Tree* output : outputs) {
    if (output != nullptr) {
      prebuild_computed_parts(*output);
    }
  }
  step.first_slot = static_cast<SlotId>(rule_.slots.size());
  step.premise = static_cast<std::uint16_t>(rule_.premises.size());
  const std::size_t wholes = wholes_.size();
  step.outputs = match_whole(outputs, sorts);
  if (step.negated) {
    rule_.slots.resize(step.first_slot);
    wholes_.resize(wholes);
  }
  rule_.steps.push_back(std::move(step));
}

// wording ::= ( "error" ["at" metavariable] ":" text | "help:" text )*
Wording RuleCompiler::wording(const Line& line) {
  Wording words;
  const auto slot_for = [&](std::string_view name) {
    const std::optional<SlotId> slot = slot_named(name);
    if (!slot) {
      fail_at(file_, name, Code::UnboundInput,
              fmt::format("`{}` is not known before this premise, so it cannot be quoted", name));
    }
    return *slot;
  };
  for (const std::string_view entry : line.wording) {
    const std::size_t colon = std::min(entry.find(':'), entry.size() - 1);
    const std::string_view text = trim(entry.substr(colon + 1));
    std::string& field = entry.starts_with("help") ? words.help : words.message;
    field += (field.empty() ? "" : " ") + std::string(text);
    if (const auto head = split_words(entry.substr(0, colon)); head.size() == 3) {
      words.at = slot_for(head[2]);
    }
    for (std::size_t at = text.find('$'); at != text.npos; at = text.find('$', at + 1)) {
      const std::string_view name = text.substr(at + 1, word_end(text, at + 1) - at - 1);
      if (!name.empty() && name != "found") {
        slot_for(name);
      }
    }
  }
  return words;
}

// Each tree gets a slot for its whole value, before any of them is taken apart.
std::vector<Pattern> RuleCompiler::match_whole(const std::vector<const Tree*>& trees,
                                               const std::vector<SortId>& sorts) {
  std::vector<std::optional<Pattern>> named(trees.size());
  const std::size_t first = rule_.slots.size();
  for (std::size_t i = 0; i < trees.size(); ++i) {
    const Tree* tree = trees[i];
    const bool is_new = tree != nullptr && is_metavariable(*tree) && !slot_named(tree->text);
    const SlotId slot = new_slot(is_new ? tree->text : "", sorts[i]);
    if (is_new || tree == nullptr) {
      named[i] = in_slot(Pattern::Kind::Any, slot, is_new ? tree->text : "");
    }
  }
  std::vector<Pattern> patterns;
  for (std::size_t i = 0; i < trees.size(); ++i) {
    patterns.push_back(named[i] ? *named[i] : match(*trees[i]));
    if (!named[i] && trees[i]->kind == Tree::Kind::Node) {
      wholes_.emplace_back(trees[i], static_cast<SlotId>(first + i));
    }
  }
  return patterns;
}

Pattern RuleCompiler::match(const Tree& tree) {
  if (is_metavariable(tree)) {
    const std::optional<SlotId> slot = slot_of(tree);
    return slot ? in_slot(Pattern::Kind::Slot, *slot, tree.text)
                : in_slot(Pattern::Kind::Bind, new_slot(tree.text, tree.sort), tree.text);
  }
  if (is_computed(tree)) {
    const auto found = std::ranges::find(prebuilt_, &tree, &std::pair<const Tree*, Pattern>::first);
    if (found == prebuilt_.end()) {
      fail(tree, Code::UnboundInput, "a conclusion's input is matched, so it cannot be computed",
           "name the input, and compute with it in a premise");
    }
    return found->second;
  }
  if (tree.kind != Tree::Kind::Node) {
    return tree.kind == Tree::Kind::Constant ? constant(tree) : Pattern();
  }
  // Binders are opened before their scopes are matched.
  Pattern pattern = node(tree);
  for (const bool binders : {true, false}) {
    for (std::size_t place = 0; place < tree.children.size(); ++place) {
      if (calculus_.grammar.productions[tree.index].binds_at(place) == binders) {
        pattern.children[place] = match(*tree.children[place]);
      }
    }
  }
  return pattern;
}

void RuleCompiler::prebuild_computed_parts(const Tree& tree) {
  if (is_computed(tree)) {
    Pattern built = build(tree);
    prebuilt_.emplace_back(&tree, std::move(built));
    return;
  }
  for (const Tree* child : tree.children) {
    prebuild_computed_parts(*child);
  }
}

Pattern RuleCompiler::build(const Tree& tree) {
  for (const auto& [whole, slot] : wholes_) {
    if (same_tree(whole, &tree)) {
      return in_slot(Pattern::Kind::Slot, slot, "");
    }
  }
  switch (tree.kind) {
    case Tree::Kind::Constant:
      return constant(tree);
    case Tree::Kind::Call:
      return call(tree);
    case Tree::Kind::Node:
    case Tree::Kind::Substitution: {
      Pattern pattern = node(tree);
      for (std::size_t place = 0; place < tree.children.size(); ++place) {
        pattern.children[place] = build(*tree.children[place]);
      }
      return pattern;
    }
    case Tree::Kind::Wildcard:
      fail(tree, Code::UnboundInput, "`_` matches anything, but here a term must be built");
    default:
      return metavariable(tree);
  }
}

Pattern RuleCompiler::node(const Tree& tree) {
  const bool is_node = tree.kind == Tree::Kind::Node;
  return {.kind = is_node ? Pattern::Kind::Node : Pattern::Kind::Substitute,
          .index = tree.index,
          .binders = is_node ? calculus_.grammar.productions[tree.index].binders : std::uint8_t{0},
          .children = std::vector<Pattern>(tree.children.size())};
}

Pattern RuleCompiler::call(const Tree& tree) {
  Step step{.kind = Step::Kind::Call, .judgment = tree.index};
  for (const Tree* argument : tree.children) {
    step.inputs.push_back(build(*argument));
  }
  add_step(std::move(step), {nullptr}, {tree.sort});
  const SlotId result = rule_.steps.back().first_slot;
  wholes_.emplace_back(&tree, result);
  return in_slot(Pattern::Kind::Slot, result, "");
}

Pattern RuleCompiler::metavariable(const Tree& tree) {
  if (!slot_of(tree) && variables_ && tree.kind == Tree::Kind::Metavariable) {
    variables_->push_back({tree.text, tree.sort});
    new_slot(tree.text, tree.sort);
  }
  if (!slot_of(tree)) {
    if (!binders_.contains(tree.text)) {
      fail(tree, Code::UnboundInput, fmt::format("nothing has bound `{}` yet", tree.text),
           "a metavariable gets its value from an input of the conclusion, or from an output of "
           "an earlier premise");
    }
    add_step({.kind = Step::Kind::Fresh}, {&tree}, {tree.sort});
  }
  return in_slot(Pattern::Kind::Slot, slot_of(tree).value_or(0), tree.text);
}

std::optional<SlotId> RuleCompiler::slot_named(std::string_view name) const {
  const auto found = std::ranges::find(rule_.slots, name, &Slot::name);
  if (found == rule_.slots.end()) {
    return std::nullopt;
  }
  return static_cast<SlotId>(found - rule_.slots.begin());
}

std::optional<SlotId> RuleCompiler::slot_of(const Tree& tree) const {
  const std::optional<SlotId> slot = slot_named(tree.text);
  if (slot && rule_.slots[*slot].sort != tree.sort) {
    const std::vector<Sort>& sorts = calculus_.grammar.sorts;
    fail(tree, Code::WrongSort,
         fmt::format("`{}` has sort {} earlier in this rule, but sort {} here", tree.text,
                     sorts[rule_.slots[*slot].sort].name, sorts[tree.sort].name));
  }
  return slot;
}

bool RuleCompiler::is_known(const Tree& tree) const {
  if (is_metavariable(tree)) {
    return slot_named(tree.text).has_value();
  }
  return tree.kind != Tree::Kind::Wildcard &&
         std::ranges::all_of(tree.children, [&](const Tree* child) { return is_known(*child); });
}

SlotId RuleCompiler::new_slot(std::string name, SortId sort) {
  rule_.slots.push_back({std::move(name), sort});
  rule_.frame_size = std::max(rule_.frame_size, rule_.slots.size());
  return static_cast<SlotId>(rule_.slots.size() - 1);
}

void RuleCompiler::fail(const Tree& tree, Code code, std::string message, std::string help) const {
  fail_at(file_, file_->slice(tree.span), code, std::move(message), std::move(help));
}

}  // namespace fand
