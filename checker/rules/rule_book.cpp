#include "checker/rules/rule_book.h"

#include <algorithm>

#include <fmt/core.h>

#include "checker/base/text.h"

namespace fand {
namespace {

template <typename Part>
bool mentions_removed(const Grammar& grammar, const Part& pattern) {
  using Kind = typename Part::Kind;
  bool found = false;
  for_each_part(pattern, [&](const Part& part) {
    if constexpr (std::is_same_v<Part, Pattern>) {
      found = found || (part.kind == Kind::Node && grammar.productions[part.index].removed);
    } else {
      found = found || (part.kind == Kind::Constructor && grammar.productions[part.index].removed);
    }
  });
  return found;
}

bool needs_removed(const Grammar& grammar, const Rule& rule) {
  const auto any = [&](const std::vector<Pattern>& patterns) {
    return std::ranges::any_of(
        patterns, [&](const Pattern& pattern) { return mentions_removed(grammar, pattern); });
  };
  return any(rule.inputs) || any(rule.outputs) ||
         std::ranges::any_of(rule.steps, [&](const Step& step) {
           return !step.negated && (any(step.inputs) || any(step.outputs));
         });
}

}  // namespace

JudgmentId RuleBook::judgment_named(std::string_view name) const {
  std::vector<std::string> names;
  for (const JudgmentId id : visible_) {
    if (calculus_.judgments[id].name == name) {
      return id;
    }
    names.push_back(calculus_.judgments[id].name);
  }
  fail_at(file_, name, Code::UnknownName,
          fmt::format("there is no judgment or function `{}`", name), suggestion(name, names));
}

Judgment& RuleBook::edit(Judgment& judgment) const {
  judgment.edited = judgment.edited || !built_in_;
  return judgment;
}

RuleBook::Place RuleBook::find(std::string_view name) {
  for (const JudgmentId id : visible_) {
    Judgment& judgment = calculus_.judgments[id];
    const auto rule = std::ranges::find(judgment.rules, name, &Rule::name);
    if (rule != judgment.rules.end()) {
      return {&judgment, rule};
    }
  }
  return {};
}

RuleBook::Place RuleBook::require(std::string_view name) {
  const Place place = find(name);
  if (place.judgment == nullptr) {
    std::vector<std::string> names;
    for (const JudgmentId id : visible_) {
      for (const Rule& rule : calculus_.judgments[id].rules) {
        names.push_back(rule.name);
      }
    }
    fail_at(file_, name, Code::UnknownName, fmt::format("there is no rule `{}`", name),
            suggestion(name, names));
  }
  edit(*place.judgment);
  return place;
}

void RuleBook::add(Rule rule) {
  Judgment& judgment = edit(calculus_.judgments[rule.judgment]);
  const Place old = find(rule.name);
  rule.edited = !built_in_;
  // A calculus and one that it uses may both extend a file, and then each has its own copy.
  if (old.judgment == nullptr ||
      (old.judgment != &judgment && old.judgment->name == judgment.name)) {
    judgment.rules.push_back(std::move(rule));
    return;
  }
  const std::string_view conclusion = rule.conclusion.text();
  if (old.rule->conclusion.file == file_) {
    const std::size_t line = file_->position(old.rule->conclusion.span.begin).line;
    fail_at(file_, conclusion, Code::Redeclared,
            fmt::format("this file already has a rule `{}`, on line {}", rule.name, line));
  }
  if (old.judgment != &judgment) {
    fail_at(file_, conclusion, Code::Redeclared,
            fmt::format("`{}` is a rule for `{}`, and this concludes another judgment", rule.name,
                        notation_text(old.judgment->notation)),
            fmt::format("choose another name, or first `remove {}`", rule.name));
  }
  *old.rule = std::move(rule);
}

void RuleBook::add_equations(std::vector<Rule> equations) {
  for (Rule& equation : equations) {
    std::vector<Rule>& rules = edit(calculus_.judgments[equation.judgment]).rules;
    equation.edited = !built_in_;
    const auto is_inherited = [&](const Rule& rule) { return rule.conclusion.file != file_; };
    rules.insert(std::ranges::find_if(rules, is_inherited), std::move(equation));
  }
}

void RuleBook::remove(std::string_view name) {
  Grammar& grammar = calculus_.grammar;
  std::vector<Production*> constructors;
  std::vector<std::string> full_names;
  for (Production& production : std::span(grammar.productions).subspan(kLeafCount)) {
    const std::string full_name = grammar.sorts[production.sort].name + "." + production.name;
    if (name == production.name || name == full_name) {
      constructors.push_back(&production);
      full_names.push_back("`" + full_name + "`");
    }
  }
  if (find(name).judgment != nullptr || constructors.empty()) {
    const Place place = require(name);
    place.judgment->rules.erase(place.rule);
  } else if (constructors.size() == 1) {
    constructors[0]->removed = true;
  } else {
    fail_at(file_, name, Code::BadDeclaration,
            fmt::format("several sorts have a constructor `{}`", name),
            "write " + enumeration(full_names, "or"));
  }
}

void RuleBook::rename(std::string_view name, std::string_view new_name) {
  if (find(new_name).judgment != nullptr) {
    fail_at(file_, new_name, Code::Redeclared,
            fmt::format("there is already a rule `{}`", new_name));
  }
  require(name).rule->name = new_name;
}

void RuleBook::prefer(std::string_view name, std::string_view over) {
  const Place preferred = require(name);
  const Place other = require(over);
  if (preferred.judgment != other.judgment) {
    fail_at(file_, over, Code::BadDeclaration, "these two rules conclude different judgments");
  }
  if (other.rule < preferred.rule) {
    std::rotate(other.rule, preferred.rule, preferred.rule + 1);
  }
}

void drop_rules_for_removed_constructors(Calculus& calculus) {
  Grammar& grammar = calculus.grammar;
  if (std::ranges::none_of(grammar.productions, &Production::removed)) {
    return;
  }
  for (Production& production : grammar.productions) {
    if (production.expansion && mentions_removed(grammar, *production.expansion)) {
      production.removed = true;
    }
  }
  for (Theorem& theorem : calculus.theorems) {
    std::erase_if(theorem.parts,
                  [&](const Proposition& part) { return needs_removed(grammar, part.rule); });
  }
  std::erase_if(calculus.theorems, [](const Theorem& theorem) { return theorem.parts.empty(); });
  for (Judgment& judgment : calculus.judgments) {
    std::erase_if(judgment.rules, [&](const Rule& rule) { return needs_removed(grammar, rule); });
  }
}

}  // namespace fand
