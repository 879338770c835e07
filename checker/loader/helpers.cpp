#include "checker/loader/helpers.h"

#include <algorithm>
#include <map>

#include <fmt/core.h>

#include "checker/base/text.h"

namespace fand {

Trees operator+(Trees left, const Trees& right) {
  left.insert(left.end(), right.begin(), right.end());
  return left;
}

const Tree* Helpers::variable(std::string name, SortId sort, Span span) {
  return forest.add(
      {.kind = Tree::Kind::Metavariable, .sort = sort, .span = span, .text = std::move(name)});
}

const Tree* Helpers::unnamed(SortId sort) {
  return variable(forest.unique_name(""), sort, file->span_of(line->text));
}

const Tree* Helpers::anything(SortId sort) {
  return forest.add({.kind = Tree::Kind::Wildcard, .sort = sort});
}

const Tree* Helpers::node(ConstructorId constructor, Trees children) {
  return forest.apply(constructor, std::move(children), file->span_of(line->text));
}

const Tree* Helpers::any_node(ConstructorId constructor) {
  Trees parts;
  for (const SortId place : std::vector(grammar.productions[constructor].places)) {
    parts.push_back(unnamed(place));
  }
  return node(constructor, std::move(parts));
}

const Tree* Helpers::call(JudgmentId function, Trees arguments) {
  return forest.add({.kind = Tree::Kind::Call,
                     .index = function,
                     .sort = calculus.judgments[function].outputs[0],
                     .span = file->span_of(line->text),
                     .children = std::move(arguments)});
}

ParsedLine Helpers::ask(JudgmentId judgment, Trees inputs, Trees outputs) const {
  return {line,
          {.judgment = judgment, .inputs = std::move(inputs), .outputs = std::move(outputs)},
          true};
}

ParsedLine Helpers::equate(const Tree* known, const Tree* pattern) const {
  return {line, {.kind = spec::Formula::Kind::Match, .inputs = {known, pattern}}, true};
}

ParsedLine Helpers::fresh(const Tree* name) const {
  return {line, {.kind = spec::Formula::Kind::Fresh, .outputs = {name}}, true};
}

ParsedLine Helpers::negated(ParsedLine premise) {
  premise.statement.negated = !premise.statement.negated;
  return premise;
}

ParsedLine Helpers::shown(ParsedLine premise) {
  premise.is_implicit = false;
  return premise;
}

JudgmentId Helpers::declare(spec::Helper kind, std::string name, const Trees& inputs,
                            const Trees& outputs) {
  if (outputs.size() > kMostOutputs) {
    fail_at(file, line->text, Code::RuleSyntax,
            fmt::format("this binds more than {} sequences at once", kMostOutputs - 1));
  }
  spec::Judgment judgment{{.name = std::move(name),
                           .notation = {{single_spaced(line->text)}},
                           .edited = is_edited,
                           .origin = {file, file->span_of(line->text)},
                           .helper = kind}};
  for (const Tree* input : inputs) {
    const std::string_view named = spelling(input->text);
    const bool is_first = judgment.inputs.empty();
    const std::string lead = is_first ? "for" : ",";
    judgment.notation.push_back(
        {named.empty() ? lead : fmt::format("{} {} =", lead, named), kNoSort, is_first});
    judgment.notation.push_back({"", input->sort, true});
    judgment.inputs.push_back(input->sort);
  }
  std::ranges::transform(outputs, std::back_inserter(judgment.outputs), &Tree::sort);
  calculus.judgments.push_back(std::move(judgment));
  return static_cast<JudgmentId>(calculus.judgments.size() - 1);
}

void Helpers::add_rule(JudgmentId judgment, Trees inputs, Trees outputs,
                       const ParsedLines& premises) {
  spec::Rule rule = RuleReader(calculus, file)
                        .rule(premises, ask(judgment, std::move(inputs), std::move(outputs)));
  rule.edited = is_edited;
  spec::Judgment& helper = calculus.judgments[judgment];
  helper.edited = helper.edited || is_edited;
  helper.rules.push_back(std::make_shared<spec::Rule>(std::move(rule)));
}

JudgmentId Helpers::shared(const std::string& key, const Trees& inputs, const Trees& outputs,
                           const std::function<void(JudgmentId)>& define, bool is_function) {
  const auto found = std::ranges::find(calculus.judgments, key, &spec::Judgment::helper_key);
  const auto id = static_cast<JudgmentId>(found - calculus.judgments.begin());
  if (found == calculus.judgments.end()) {
    declare(spec::Helper::Opaque, key.substr(0, key.find(':')), inputs, outputs);
    calculus.judgments[id].helper_key = key;
    calculus.judgments[id].is_function = is_function;
  } else if (stale_.erase(id) > 0) {
    calculus.judgments[id].rules.clear();
  } else {
    return id;
  }
  const Line* const written = line;
  const Line bare{line->text, {}};
  line = &bare;
  define(id);
  line = written;
  return id;
}

void Helpers::describe(JudgmentId judgment, const std::vector<std::string>& phrases) {
  spec::Judgment& helper = calculus.judgments[judgment];
  helper.notation.clear();
  for (std::size_t input = 0; input < helper.inputs.size(); ++input) {
    helper.notation.push_back({"", helper.inputs[input], true});
    if (input < phrases.size()) {
      helper.notation.push_back({phrases[input], kNoSort, true});
    }
  }
}

JudgmentId Helpers::choice(SortId sort) {
  return shared(fmt::format("any:{}", sort), {}, {unnamed(sort)},
                [&](JudgmentId id) { calculus.judgments[id].is_choice = true; });
}

std::vector<ConstructorId> Helpers::constructors_of(SortId sort) const {
  std::vector<ConstructorId> found;
  for (std::size_t id = kLeafCount; id < grammar.productions.size(); ++id) {
    if (grammar.productions[id].sort == sort && !grammar.productions[id].expansion) {
      found.push_back(static_cast<ConstructorId>(id));
    }
  }
  return found;
}

// A key is a kind of helper, and the numbers that it was made from.
void Helpers::renew() {
  using Make = std::function<void(std::uint16_t, std::uint16_t)>;
  const std::map<std::string_view, Make> makers{
      {"keys", [&](SortId context, SortId key) { keys(context, key); }},
      {"notin", [&](SortId context, SortId key) { lacks_key(context, key); }},
      {"without", [&](SortId map, SortId key) { without_key(map, key); }},
      {"splits", [&](SortId context, SortId) { splits(context); }},
      {"joined", [&](SortId context, SortId) { joined(context); }},
      {"with", [&](ConstructorId entry, SortId) { with_entry(entry); }},
      {"exceeds", [&](SortId map, SortId) { exceeds(map); }},
      {"same", [&](SortId sort, SortId) { equality(sort); }},
      {"open", [&](ConstructorId constructor, SortId) { opening(constructor); }},
      {"well sorted", [&](SortId sort, SortId) { well_sorted(sort); }}};
  const auto count = static_cast<JudgmentId>(calculus.judgments.size());
  for (JudgmentId id = 0; id < count; ++id) {
    const std::string key = calculus.judgments[id].helper_key;
    const auto maker = makers.find(std::string_view(key).substr(0, key.find(':')));
    if (key.starts_with("entries:")) {
      skip_other_entries(id);
    } else if (maker != makers.end()) {
      stale_.insert(id);
      maker->second(std::stoi(key.substr(key.find(':') + 1)),
                    std::stoi(key.substr(key.rfind(':') + 1)));
    }
  }
}

// A sort with a place of a subsort has fewer terms than its constructors make.
std::optional<JudgmentId> Helpers::well_sorted(SortId sort) {
  const auto restricts = [&](SortId inner) {
    return std::ranges::any_of(grammar.sorts[inner].productions, [&](ConstructorId id) {
      const Production& production = grammar.productions[id];
      return !production.expansion &&
             std::ranges::any_of(production.notation, [&](const Piece& piece) {
               return grammar.subsort_of(piece) != nullptr;
             });
    });
  };
  if (std::ranges::none_of(grammar.sorts_within(sort), restricts)) {
    return std::nullopt;
  }
  const std::string key = fmt::format("well sorted:{}", sort);
  return shared(key, {unnamed(sort)}, {}, [&](JudgmentId id) {
    describe(id, {"keeps to its subsorts"});
    for (const ConstructorId constructor : constructors_of(sort)) {
      const Tree* term = any_node(constructor);
      ParsedLines checks;
      auto part = term->children.begin();
      for (const Piece& piece : Notation(grammar.productions[constructor].notation)) {
        if (const Subsort* subsort = grammar.subsort_of(piece)) {
          checks.push_back(ask(subsort->judgment, {*part}));
        }
        if (const auto inner = piece.is_place() ? well_sorted(piece.sort) : std::nullopt) {
          checks.push_back(ask(*inner, {*part}));
        }
        part += piece.is_place() ? 1 : 0;
      }
      add_rule(id, {term}, {}, checks);
    }
  });
}

}  // namespace fand
