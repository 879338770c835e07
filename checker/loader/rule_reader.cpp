#include "checker/loader/rule_reader.h"

#include <algorithm>

#include <fmt/core.h>

#include "checker/base/text.h"
#include "checker/terms/metavariables.h"

namespace fand {
namespace {

using spec::Schema;

bool is_metavariable(const Tree& tree) {
  return tree.kind == Tree::Kind::Metavariable || tree.kind == Tree::Kind::Name;
}

bool is_computed(const Tree& tree) {
  return tree.kind == Tree::Kind::Call || tree.kind == Tree::Kind::Substitution;
}

// With room for its children.
Schema outermost(const Tree& tree, SortId sort) {
  Schema schema{.index = tree.index, .sort = sort};
  switch (tree.kind) {
    case Tree::Kind::Constant:
      return {Schema::Kind::Literal, tree.index, sort, {}, tree.number, tree.text};
    case Tree::Kind::Node:
      schema.kind = Schema::Kind::Constructor;
      break;
    case Tree::Kind::Call:
      schema.kind = Schema::Kind::Call;
      break;
    case Tree::Kind::Substitution:
      schema.kind = Schema::Kind::Substitution;
      break;
    default:
      break;
  }
  schema.children.resize(tree.children.size());
  return schema;
}

}  // namespace

spec::Rule RuleReader::rule(std::span<const ParsedLine> premises, const ParsedLine& conclusion) {
  find_binders(conclusion);
  for (const ParsedLine& premise : premises) {
    find_binders(premise);
  }
  read_inputs(conclusion);
  for (const ParsedLine& premise : premises) {
    read_premise(premise);
  }
  const spec::Judgment& judgment = calculus_.judgments[rule_.conclusion.judgment];
  for (const Tree* output : conclusion.statement.outputs) {
    if (output == nullptr) {
      fail_at(file_, conclusion.line->text, Code::RuleSyntax,
              "a conclusion must give all of its outputs",
              fmt::format("the form is `{}`", notation_text(judgment.notation)));
    }
    std::vector<Schema>& outputs = rule_.conclusion.outputs;
    outputs.push_back(build(*output, judgment.outputs[outputs.size()]));
  }
  return std::move(rule_);
}

// The variables are bound from the start, so a first pass finds them.
spec::Proposition RuleReader::proposition(std::span<const ParsedLine> lines, std::size_t premises) {
  using Variable = spec::Proposition::Variable;
  RuleReader scout(calculus_, file_);
  scout.variables_.emplace();
  for (const ParsedLine& line : lines) {
    scout.find_binders(line);
    scout.read_premise(line);
  }
  std::vector<Variable> variables = std::move(*scout.variables_);
  for (Variable& variable : variables) {
    variable.is_declared =
        scout.binders_.contains(variable.name) || scout.declared_.contains(variable.name);
  }
  std::ranges::stable_sort(variables, {}, [&](const Variable& variable) {
    return std::pair(!calculus_.grammar.is_context(variable.sort), !variable.is_declared);
  });

  for (const Variable& variable : variables) {
    declare({variable.name, variable.sort});
  }
  for (const ParsedLine& line : lines) {
    find_binders(line);
    read_premise(line);
  }
  rule_.conclusion.origin = rule_.premises[premises].origin;
  return {std::make_shared<spec::Rule>(std::move(rule_)), premises, std::move(variables)};
}

spec::Explanation RuleReader::explanation(const ParsedLine& goal,
                                          std::span<const ParsedLine> conditions) {
  read_inputs(goal);
  for (const ParsedLine& condition : conditions) {
    const Line bare{condition.line->text, {}};
    read_premise({&bare, condition.statement});
  }
  Wording words = wording(*(conditions.empty() ? goal : conditions.back()).line);
  return {std::make_shared<spec::Rule>(std::move(rule_)), std::move(words)};
}

void RuleReader::find_binders(const ParsedLine& parsed) {
  std::vector<const Tree*> pending = parsed.statement.inputs;
  pending.insert(pending.end(), parsed.statement.outputs.begin(), parsed.statement.outputs.end());
  while (!pending.empty()) {
    const Tree* tree = pending.back();
    pending.pop_back();
    for (std::size_t place = 0; tree != nullptr && place < tree->children.size(); ++place) {
      pending.push_back(tree->children[place]);
      if (tree->kind != Tree::Kind::Node) {
        continue;
      }
      if (calculus_.grammar.productions[tree->index].binds_at(place)) {
        binders_.insert(tree->children[place]->text);
      }
      if (place == 1 && parsed.statement.kind != spec::Formula::Kind::Lookup &&
          calculus_.grammar.is_context(tree->sort)) {
        declared_.insert(tree->children[place]->text);
      }
    }
  }
}

void RuleReader::read_inputs(const ParsedLine& conclusion) {
  spec::Formula& formula = rule_.conclusion;
  formula.judgment = conclusion.statement.judgment;
  formula.origin = {file_, file_->span_of(conclusion.line->text)};
  in_conclusion_ = true;
  formula.inputs =
      match_all(conclusion.statement.inputs, calculus_.judgments[formula.judgment].inputs);
  in_conclusion_ = false;
}

void RuleReader::read_premise(const ParsedLine& premise) {
  using Kind = spec::Formula::Kind;
  const StatementTree& statement = premise.statement;
  spec::Formula formula{.kind = statement.kind,
                        .negated = statement.negated,
                        .judgment = statement.judgment,
                        .origin = {file_, file_->span_of(premise.line->text)},
                        .wording = premise.is_implicit ? Wording() : wording(*premise.line),
                        .is_implicit = premise.is_implicit,
                        .witnesses = premise.witnesses};
  if (statement.kind == Kind::Match) {
    read_equation(statement, formula);
  } else if (statement.kind == Kind::Judge) {
    const spec::Judgment& judgment = calculus_.judgments[statement.judgment];
    for (const Tree* input : statement.inputs) {
      formula.inputs.push_back(build(*input, judgment.inputs[formula.inputs.size()]));
    }
    read_outputs(statement.outputs, judgment.outputs, formula);
  } else {
    for (const Tree* input : statement.inputs) {
      formula.inputs.push_back(build(*input, sort_of(*input)));
    }
    check_side_condition(statement);
    if (statement.kind == Kind::Lookup) {
      const Tree& key = *statement.outputs[0]->children[1];
      formula.inputs.push_back(build(key, sort_at(*statement.outputs[0], 1)));
    }
    if (!statement.outputs.empty()) {
      read_outputs(statement.outputs, {statement.outputs[0]->sort}, formula);
    }
  }
  rule_.premises.push_back(std::move(formula));
}

// The side that is known is the input.
void RuleReader::read_equation(const StatementTree& statement, spec::Formula& formula) {
  const bool flipped = !is_known(*statement.inputs[0]) && is_known(*statement.inputs[1]);
  const Tree& known = *statement.inputs[flipped ? 1 : 0];
  const Tree& other = *statement.inputs[flipped ? 0 : 1];
  const SortId sort = sort_of(known.sort == kNoSort ? other : known);
  formula.inputs.push_back(build(known, sort));
  read_outputs({&other}, {sort}, formula);
}

void RuleReader::read_outputs(const std::vector<const Tree*>& trees,
                              const std::vector<SortId>& sorts, spec::Formula& formula) {
  for (const Tree* tree : trees) {
    if (tree != nullptr) {
      build_computed_parts(*tree);
    }
  }
  const std::size_t before = in_scope_.size();
  formula.outputs = match_all(trees, sorts);
  if (formula.negated) {
    in_scope_.resize(before);
  }
}

void RuleReader::check_side_condition(const StatementTree& statement) const {
  if (statement.kind == spec::Formula::Kind::Lookup) {
    const Tree& entry = *statement.outputs[0];
    if (!calculus_.grammar.sorts[sort_at(entry, 1)].leaf) {
      fail(*entry.children[1], Code::WrongSort,
           "`in` finds an entry by its first place, which must be a name, a label or a literal");
    }
  }
  if (statement.kind == spec::Formula::Kind::Fresh &&
      (statement.negated || !is_metavariable(*statement.outputs[0]) ||
       is_known(*statement.outputs[0]))) {
    fail(*statement.outputs[0], Code::RuleSyntax,
         "`fresh` introduces a metavariable not used before",
         "to require that a name is not free in a term, write `x notin e`");
  }
}

// wording ::= ( "error" ["at" metavariable] ":" text | "help:" text )*
Wording RuleReader::wording(const Line& line) const {
  Wording words;
  const auto require_bound = [&](std::string_view name) {
    const std::optional<std::uint16_t> found = bound(plain_spelling(calculus_.grammar, name));
    if (!found) {
      fail_at(file_, name, Code::UnboundInput,
              fmt::format("`{}` is not known before this premise, so it cannot be quoted", name));
    }
    return *found;
  };
  for (const std::string_view entry : line.wording) {
    const std::size_t colon = std::min(entry.find(':'), entry.size() - 1);
    const std::string_view text = trim(entry.substr(colon + 1));
    std::string& field = entry.starts_with("help") ? words.help : words.message;
    field += (field.empty() ? "" : " ") + std::string(text);
    if (const auto head = split_words(entry.substr(0, colon)); head.size() == 3) {
      words.at = require_bound(head[2]);
    }
    for (std::size_t at = text.find('$'); at != text.npos; at = text.find('$', at + 1)) {
      const std::string_view name = text.substr(at + 1, word_end(text, at + 1) - at - 1);
      if (!name.empty() && name != "found") {
        require_bound(name);
      }
    }
  }
  return words;
}

// A place that is just a metavariable is matched before the others.
std::vector<Schema> RuleReader::match_all(const std::vector<const Tree*>& trees,
                                          const std::vector<SortId>& sorts) {
  std::vector<Schema> schemas(trees.size());
  for (const bool bare : {true, false}) {
    for (std::size_t place = 0; place < trees.size(); ++place) {
      if (trees[place] == nullptr) {
        schemas[place].sort = sorts[place];
      } else if (is_metavariable(*trees[place]) == bare) {
        schemas[place] = match(*trees[place], sorts[place]);
      }
    }
  }
  return schemas;
}

Schema RuleReader::match(const Tree& tree, SortId sort) {
  refuse_unless_plain(tree);
  if (is_metavariable(tree)) {
    return bind(tree);
  }
  if (is_computed(tree) && in_conclusion_) {
    fail(tree, Code::UnboundInput, "a conclusion's input is matched, so it cannot be computed",
         "name the input, and compute with it in a premise");
  }
  if (is_computed(tree)) {
    return build(tree, sort);
  }
  // Binders are opened before their scopes are matched.
  Schema schema = outermost(tree, sort);
  for (const bool binders : {true, false}) {
    for (std::size_t place = 0; place < tree.children.size(); ++place) {
      if (calculus_.grammar.productions[tree.index].binds_at(place) == binders) {
        schema.children[place] = match(*tree.children[place], sort_at(tree, place));
      }
    }
  }
  return schema;
}

// They are built before the premise is asked, so they cannot use what it binds.
void RuleReader::build_computed_parts(const Tree& tree) {
  if (is_computed(tree)) {
    build(tree, tree.sort);
    return;
  }
  for (const Tree* child : tree.children) {
    build_computed_parts(*child);
  }
}

void RuleReader::refuse_unless_plain(const Tree& tree) const {
  if (tree.kind >= Tree::Kind::Range) {
    fail(tree, Code::RuleSyntax, "dots, holes and joined contexts cannot be used here");
  }
}

Schema RuleReader::build(const Tree& tree, SortId sort) {
  refuse_unless_plain(tree);
  if (tree.kind == Tree::Kind::Wildcard) {
    fail(tree, Code::UnboundInput, "`_` matches anything, but here a term must be built");
  }
  if (!is_metavariable(tree)) {
    Schema schema = outermost(tree, sort);
    for (std::size_t place = 0; place < tree.children.size(); ++place) {
      schema.children[place] = build(*tree.children[place], sort_at(tree, place));
    }
    return schema;
  }
  if (bound(tree.text)) {
    return bind(tree);
  }
  if (variables_ && tree.kind == Tree::Kind::Metavariable) {
    variables_->push_back({tree.text, tree.sort});
  } else if (binders_.contains(tree.text)) {
    declare({tree.text, tree.sort, true});
  } else {
    fail(tree, Code::UnboundInput, fmt::format("nothing has bound `{}` yet", tree.text),
         "a metavariable gets its value from an input of the conclusion, or from an output of "
         "an earlier premise");
  }
  return bind(tree);
}

SortId RuleReader::sort_at(const Tree& parent, std::size_t place) const {
  if (parent.kind == Tree::Kind::Substitution) {
    return parent.children[place]->sort;
  }
  return parent.kind == Tree::Kind::Call
             ? calculus_.judgments[parent.index].inputs[place]
             : calculus_.grammar.productions[parent.index].places[place];
}

// A literal that stands in no place has the first sort of its kind.
SortId RuleReader::sort_of(const Tree& tree) const {
  const std::vector<Sort>& sorts = calculus_.grammar.sorts;
  const auto is_its_kind = [&](const Sort& sort) { return sort.leaf == tree.index; };
  return tree.sort != kNoSort
             ? tree.sort
             : static_cast<SortId>(std::ranges::find_if(sorts, is_its_kind) - sorts.begin());
}

std::optional<std::uint16_t> RuleReader::bound(std::string_view name) const {
  const auto found = std::ranges::find_if(
      in_scope_, [&](std::uint16_t index) { return rule_.metavariables[index].name == name; });
  return found == in_scope_.end() ? std::nullopt : std::optional(*found);
}

bool RuleReader::is_known(const Tree& tree) const {
  if (is_metavariable(tree)) {
    return bound(tree.text).has_value();
  }
  return tree.kind != Tree::Kind::Wildcard &&
         std::ranges::all_of(tree.children, [&](const Tree* child) { return is_known(*child); });
}

// A use of the metavariable, which is bound from here on if it was not.
Schema RuleReader::bind(const Tree& metavariable) {
  if (!bound(metavariable.text)) {
    declare({metavariable.text, metavariable.sort});
  }
  const std::uint16_t index = bound(metavariable.text).value_or(0);
  if (const SortId earlier = rule_.metavariables[index].sort; earlier != metavariable.sort) {
    const std::vector<Sort>& sorts = calculus_.grammar.sorts;
    fail(metavariable, Code::WrongSort,
         fmt::format("`{}` has sort {} earlier in this rule, but sort {} here", metavariable.text,
                     sorts[earlier].name, sorts[metavariable.sort].name));
  }
  return {Schema::Kind::Metavariable, index, metavariable.sort};
}

void RuleReader::declare(spec::Metavariable metavariable) {
  in_scope_.push_back(static_cast<std::uint16_t>(rule_.metavariables.size()));
  rule_.metavariables.push_back(std::move(metavariable));
}

void RuleReader::fail(const Tree& tree, Code code, std::string message, std::string help) const {
  fail_at(file_, file_->slice(tree.span), code, std::move(message), std::move(help));
}

}  // namespace fand
