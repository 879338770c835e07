#include "checker/loader/rule_book.h"

#include <algorithm>
#include <map>

#include <fmt/core.h>

#include "checker/base/text.h"

namespace fand {
namespace {

// Of a schema, or of an expansion.
template <typename Part>
bool is_removed(const Grammar& grammar, const Part& part) {
  return part.kind == Part::Kind::Constructor && grammar.productions[part.index].removed;
}

// A negated premise may mention one, unless a function must be called on it.
bool needs_removed(const Grammar& grammar, const spec::Rule& rule) {
  bool found = false;
  const auto look = [&](const spec::Schema& part) { found = found || is_removed(grammar, part); };
  spec::for_each_schema(rule.conclusion, look);
  for (const spec::Formula& premise : rule.premises) {
    spec::for_each_schema(premise, [&](const spec::Schema& part) {
      if (!premise.negated) {
        look(part);
      } else if (part.kind == spec::Schema::Kind::Call) {
        for_each_part(part, look);
      }
    });
  }
  return found;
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

spec::Judgment& RuleBook::edit(spec::Judgment& judgment) const {
  judgment.edited = judgment.edited || !built_in_;
  return judgment;
}

RuleBook::Place RuleBook::find(std::string_view name) {
  if (!names_) {
    names_.emplace();
    for (const JudgmentId id : visible_) {
      for (const spec::RulePtr& rule : calculus_.judgments[id].rules) {
        names_->insert(rule->name);
      }
    }
  }
  // Whoever asks for a name that is not there is about to give it to a rule.
  if (names_->emplace(name).second) {
    return {};
  }
  for (const JudgmentId id : visible_) {
    spec::Judgment& judgment = calculus_.judgments[id];
    const auto rule = std::ranges::find(judgment.rules, name, &spec::Rule::name);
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
      for (const spec::RulePtr& rule : calculus_.judgments[id].rules) {
        names.push_back(rule->name);
      }
    }
    fail_at(file_, name, Code::UnknownName, fmt::format("there is no rule `{}`", name),
            suggestion(name, names));
  }
  edit(*place.judgment);
  return place;
}

void RuleBook::add(spec::Rule rule) {
  spec::Judgment& judgment = edit(calculus_.judgments[rule.conclusion.judgment]);
  const Place old = find(rule.name);
  rule.edited = !built_in_;
  // A calculus and one that it uses may both extend a file, and then each has its own copy.
  if (old.judgment == nullptr ||
      (old.judgment != &judgment && old.judgment->name == judgment.name)) {
    judgment.rules.push_back(std::make_shared<spec::Rule>(std::move(rule)));
    return;
  }
  const std::string_view conclusion = rule.conclusion.origin.text();
  const SourcePtr& file = rule.conclusion.origin.file;  // For a mode, it is a copy.
  if (const Origin& earlier = (*old.rule)->conclusion.origin;
      earlier.file == file ||
      (earlier.file->name == file->name && earlier.file->text != file->text)) {
    const std::size_t line = earlier.file->position(earlier.span.begin).line;
    fail_at(file, conclusion, Code::Redeclared,
            fmt::format("this file already has a rule `{}`, on line {}", rule.name, line));
  }
  if (old.judgment != &judgment) {
    fail_at(file, conclusion, Code::Redeclared,
            fmt::format("`{}` is a rule for `{}`, and this concludes another judgment", rule.name,
                        notation_text(old.judgment->notation)),
            fmt::format("choose another name, or first `remove {}`", rule.name));
  }
  *old.rule = std::make_shared<spec::Rule>(std::move(rule));
}

void RuleBook::add_equations(std::vector<spec::Rule> equations) {
  std::map<JudgmentId, std::vector<spec::RulePtr>> by_function;
  for (spec::Rule& equation : equations) {
    equation.edited = !built_in_;
    std::vector<spec::RulePtr>& added = by_function[equation.conclusion.judgment];
    added.push_back(std::make_shared<spec::Rule>(std::move(equation)));
  }
  const auto is_inherited = [&](const spec::RulePtr& rule) {
    return rule->conclusion.origin.file != file_;
  };
  for (const auto& [function, added] : by_function) {
    auto& rules = edit(calculus_.judgments[function]).rules;
    rules.insert(std::ranges::find_if(rules, is_inherited), added.begin(), added.end());
  }
}

void RuleBook::add_equations(const std::vector<Rule>& equations) {
  for (const Rule& equation : equations) {
    add_equations({*equation.written});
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
  spec::RulePtr& rule = *require(name).rule;
  rule = spec::renamed(*rule, new_name);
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

void drop_rules_for_removed_constructors(spec::Calculus& calculus) {
  Grammar& grammar = calculus.grammar;
  if (std::ranges::none_of(grammar.productions, &Production::removed)) {
    return;
  }
  for (Production& production : grammar.productions) {
    if (production.expansion) {
      for_each_part(*production.expansion, [&](const Expansion& part) {
        production.removed = production.removed || is_removed(grammar, part);
      });
    }
  }
  for (spec::Theorem& theorem : calculus.theorems) {
    std::erase_if(theorem.parts,
                  [&](const auto& part) { return needs_removed(grammar, *part.lines); });
  }
  std::erase_if(calculus.theorems, [](const auto& theorem) { return theorem.parts.empty(); });
  for (spec::Judgment& judgment : calculus.judgments) {
    std::erase_if(judgment.rules, [&](const auto& rule) { return needs_removed(grammar, *rule); });
  }
}

}  // namespace fand
