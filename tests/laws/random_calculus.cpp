#include "tests/laws/random_calculus.h"

#include <algorithm>

#include <fmt/format.h>

#include "tests/laws/random_grammar.h"

namespace fand::test {
namespace {

using spec::Formula;
using spec::Schema;
using Kind = Schema::Kind;

// Makes one rule that respects the modes: what it builds has only metavariables that are bound.
class RuleMaker {
 public:
  // A `tangled` rule asks any judgment, and about terms that are no larger, so cycles abound.
  RuleMaker(const spec::Calculus& calculus, Random& random, bool tangled)
      : calculus_(calculus), grammar_(calculus.grammar), random_(random), tangled_(tangled) {}

  spec::Rule rule(JudgmentId id) {
    const spec::Judgment& judgment = calculus_.judgments[id];
    rule_.conclusion.judgment = own_ = id;
    for (const SortId sort : judgment.inputs) {
      rule_.conclusion.inputs.push_back(
          pattern(sort, tangled_ ? random_.pick({0, 0, 1}) : random_.pick({0, 1, 1, 1, 2}), false));
    }
    add_premises(judgment.is_function ? random_.pick({0, 0, 0, 1, 1, 2})
                                      : random_.pick({0, 0, 1, 1, 1, 2, 2, 3}));
    for (const SortId sort : judgment.outputs) {
      rule_.conclusion.outputs.push_back(
          built(sort, random_.between(0, tangled_ ? random_.between(0, 1) : 2)));
    }
    return std::move(rule_);
  }

  spec::Rule lines_of_theorem(int count) {
    own_ = static_cast<JudgmentId>(calculus_.judgments.size() - 1);
    for (const SortId sort : {kTerms, kTerms, kTypes, kContexts, kVariables}) {
      new_metavariable(sort);
    }
    add_premises(count);
    return std::move(rule_);
  }

 private:
  Schema new_metavariable(SortId sort, bool is_invented = false) {
    const auto index = static_cast<std::uint16_t>(rule_.metavariables.size());
    rule_.metavariables.push_back(
        {fmt::format("{}{}", random_.pick(grammar_.sorts[sort].metavariables), index), sort,
         is_invented});
    return bound_.emplace_back(Schema{Kind::Metavariable, index, sort});
  }

  [[nodiscard]] std::vector<Schema> bound_of(SortId sort) const {
    std::vector<Schema> found;
    std::ranges::copy_if(bound_, std::back_inserter(found),
                         [&](const Schema& each) { return each.sort == sort; });
    return found;
  }

  Schema literal(SortId sort) {
    return sort == kLabels ? Schema{Kind::Literal, kLabel, sort, {}, 0, random_.pick({"a", "b"})}
                           : Schema{Kind::Literal, kInteger, sort, {}, random_.between(0, 1)};
  }

  // A pattern in a premise may compute, from what was bound before the premise.
  Schema pattern(SortId sort, int depth, bool may_compute, bool may_be_any = true) {
    const std::vector<Schema> known = bound_of(sort);
    if (!known.empty() && random_.chance(grammar_.sorts[sort].leaf == kName ? 35 : 12)) {
      return random_.pick(known);
    }
    if (may_be_any && random_.chance(grammar_.sorts[sort].leaf == kName ? 15 : 6)) {
      return {.sort = sort};
    }
    if (grammar_.sorts[sort].leaf || depth == 0) {
      return (sort == kLabels || sort == kNumbers) && random_.chance(30) ? literal(sort)
                                                                         : new_metavariable(sort);
    }
    if (may_compute && random_.chance(10)) {
      std::vector<Schema> all = std::exchange(bound_, before_premise_);
      Schema term = computed(sort, 1).value_or(Schema{.sort = sort});
      std::copy(bound_.begin() + std::ssize(before_premise_), bound_.end(),
                std::back_inserter(all));
      bound_ = std::move(all);
      return term.kind == Kind::Wildcard ? new_metavariable(sort) : term;
    }
    Schema node{Kind::Constructor, constructor(sort), sort};
    const Production& production = grammar_.productions[node.index];
    for (const SortId place : production.places) {
      // With no token of its own, only the sort of its parts tells a constructor from another.
      const bool has_token = production.notation.size() > production.places.size();
      node.children.push_back(pattern(place, depth - 1, may_compute, has_token));
    }
    return node;
  }

  // Those that bind are taken more often.
  ConstructorId constructor(SortId sort) {
    const ConstructorId first = random_.pick(grammar_.sorts[sort].productions);
    return grammar_.productions[first].binders != 0
               ? first
               : random_.pick(grammar_.sorts[sort].productions);
  }

  // For a sort of names there must be one that is bound.
  Schema built(SortId sort, int depth) {
    const std::vector<Schema> known = bound_of(sort);
    if (!known.empty() && (grammar_.sorts[sort].leaf || random_.chance(depth == 0 ? 90 : 40))) {
      return random_.pick(known);
    }
    if (grammar_.sorts[sort].leaf) {
      return literal(sort);
    }
    if (const auto term = depth > 0 && random_.chance(30) ? computed(sort, depth) : std::nullopt) {
      return *term;
    }
    Schema node{Kind::Constructor, constructor(sort), sort};
    const Production& production = grammar_.productions[node.index];
    for (std::size_t place = 0; place < production.places.size(); ++place) {
      if (depth <= 0 && !grammar_.sorts[production.places[place]].leaf) {
        return {Kind::Constructor, grammar_.sorts[sort].productions[0], sort};
      }
      if (!production.binds_at(place) && !can_build(production.places[place])) {
        return {Kind::Constructor, grammar_.sorts[sort].productions[0], sort};
      }
    }
    for (std::size_t place = 0; place < production.places.size(); ++place) {
      const SortId part = production.places[place];
      const bool invents = production.binds_at(place) && (!can_build(part) || random_.chance(30));
      node.children.push_back(invents ? new_metavariable(part, true) : built(part, depth - 1));
    }
    return node;
  }

  [[nodiscard]] bool can_build(SortId sort) const {
    return grammar_.sorts[sort].leaf != kName || !bound_of(sort).empty();
  }

  // Mostly its own or an earlier one, or few searches would end.
  std::optional<JudgmentId> judgment(const std::function<bool(const spec::Judgment&)>& fits) {
    std::vector<JudgmentId> ids;
    const std::size_t end = tangled_ || random_.chance(25) ? calculus_.judgments.size() : own_ + 1U;
    for (std::size_t id = 0; id < end; ++id) {
      const spec::Judgment& each = calculus_.judgments[id];
      if (fits(each) &&
          std::ranges::all_of(each.inputs, [&](SortId sort) { return can_build(sort); })) {
        ids.push_back(id);
      }
    }
    return ids.empty() ? std::nullopt : std::optional(random_.pick(ids));
  }

  std::vector<Schema> arguments(JudgmentId id) {
    std::vector<Schema> schemas;
    for (const SortId sort : calculus_.judgments[id].inputs) {
      schemas.push_back(built(
          sort, !tangled_ && random_.chance(id < own_ || sort == kContexts ? 50 : 15) ? 1 : 0));
    }
    return schemas;
  }

  std::optional<Schema> computed(SortId sort, int depth) {
    const SortId names = sort == kTerms && random_.chance(75) ? kVariables : kTypeVariables;
    const SortId terms = names == kVariables ? kTerms : kTypes;
    if ((sort == kTerms || sort == kTypes) &&
        std::ranges::count(grammar_.sorts_within(sort), terms) > 0 && can_build(names) &&
        random_.chance(50)) {
      return Schema{Kind::Substitution,
                    0,
                    sort,
                    {built(random_.chance(40) ? names : terms, depth - 1), built(names, 0),
                     built(sort, depth - 1)}};
    }
    const std::optional<JudgmentId> function = judgment(
        [&](const spec::Judgment& each) { return each.is_function && each.outputs[0] == sort; });
    return function ? std::optional(Schema{Kind::Call, *function, sort, arguments(*function)})
                    : std::nullopt;
  }

  void add_premises(int count) {
    while (std::ssize(rule_.premises) < count) {
      std::optional<Formula> premise = random_.chance(tangled_ ? 85 : 65) ? asking() : condition();
      if (!premise) {
        continue;
      }
      if (premise->negated) {
        std::erase_if(bound_, [&](const Schema& each) {
          return !rule_.metavariables[each.index].is_invented &&
                 std::ranges::count(before_premise_, each) == 0;
        });
      }
      rule_.premises.push_back(std::move(*premise));
    }
  }

  std::optional<Formula> asking() {
    const std::optional<JudgmentId> id = judgment([](const spec::Judgment&) { return true; });
    if (!id) {
      return std::nullopt;
    }
    Formula premise{Formula::Kind::Judge, random_.chance(*id < own_ ? 25 : 8), *id, arguments(*id)};
    before_premise_ = bound_;
    for (const SortId sort : calculus_.judgments[*id].outputs) {
      premise.outputs.push_back(pattern(sort, random_.chance(25) ? 1 : 0, true));
    }
    return premise;
  }

  std::optional<Formula> condition() {
    const SortId names = random_.chance(70) ? kVariables : kTypeVariables;
    Formula premise{
        .kind = random_.pick({Formula::Kind::Match, Formula::Kind::Match, Formula::Kind::Occurs,
                              Formula::Kind::Lookup, Formula::Kind::Fresh})};
    before_premise_ = bound_;
    if (premise.kind == Formula::Kind::Fresh) {
      premise.outputs = {new_metavariable(names)};
      return premise;
    }
    if (bound_.empty() || (premise.kind != Formula::Kind::Match && !can_build(names))) {
      return std::nullopt;
    }
    premise.negated = random_.chance(premise.kind == Formula::Kind::Occurs ? 75 : 35);
    if (premise.kind == Formula::Kind::Occurs) {
      premise.inputs = {built(names, 0), random_.pick(bound_)};
    } else if (premise.kind == Formula::Kind::Match) {
      premise.inputs = {random_.pick(bound_)};
      premise.outputs = {pattern(premise.inputs[0].sort, random_.between(0, 2), true)};
    } else {
      return lookup(std::move(premise), names);
    }
    return premise;
  }

  std::optional<Formula> lookup(Formula premise, SortId names) {
    const std::vector<ConstructorId>& forms = grammar_.sorts[kContexts].productions;
    const std::size_t form = names == kVariables ? 1 : 2;
    if (form >= forms.size() || bound_of(kContexts).empty()) {
      return std::nullopt;
    }
    premise.inputs = {random_.pick(bound_of(kContexts)), built(names, 0)};
    premise.outputs = {
        {Kind::Constructor, forms[form], kContexts, {{.sort = kContexts}, premise.inputs[1]}}};
    if (names == kVariables) {
      premise.outputs[0].children.push_back(pattern(kTypes, random_.between(0, 1), true));
    }
    return premise;
  }

  const spec::Calculus& calculus_;
  const Grammar& grammar_;
  Random& random_;
  bool tangled_;
  spec::Rule rule_;
  JudgmentId own_ = 0;
  std::vector<Schema> bound_;
  std::vector<Schema> before_premise_;
};

// Writes a rule with every form in parentheses.
class RuleWriter {
 public:
  RuleWriter(const spec::Calculus& calculus, const spec::Rule& rule)
      : calculus_(calculus), rule_(rule) {}

  [[nodiscard]] std::string line(const Formula& formula) const {
    const std::string_view negation = formula.negated ? "not " : "";
    switch (formula.kind) {
      case Formula::Kind::Match:
        return fmt::format("{} {} {}", text(formula.inputs[0]), formula.negated ? "!=" : "=",
                           text(formula.outputs[0]));
      case Formula::Kind::Occurs:
        return fmt::format("{}{} notin {}", formula.negated ? "" : "not ", text(formula.inputs[0]),
                           text(formula.inputs[1]));
      case Formula::Kind::Fresh:
        return "fresh " + text(formula.outputs[0]);
      case Formula::Kind::Lookup: {
        const Schema& entry = formula.outputs[0];
        const Notation& notation = calculus_.grammar.productions[entry.index].notation;
        return fmt::format(
            "{}{} in {}", negation,
            filled(std::span(notation).subspan(2), std::span(entry.children).subspan(1)),
            text(formula.inputs[0]));
      }
      default:
        break;
    }
    const spec::Judgment& judgment = calculus_.judgments[formula.judgment];
    std::vector<Schema> places = formula.inputs;
    places.insert(places.end(), formula.outputs.begin(), formula.outputs.end());
    return fmt::format("{}{}{}", negation, filled(judgment.notation, places),
                       judgment.is_function ? " = " + text(places.back()) : "");
  }

 private:
  [[nodiscard]] std::string filled(std::span<const Piece> notation,
                                   std::span<const Schema> places) const {
    std::vector<std::string> words;
    auto place = places.begin();
    for (const Piece& piece : notation) {
      words.push_back(piece.is_place() ? text(*place++) : piece.text);
    }
    return fmt::format("{}", fmt::join(words, " "));
  }

  [[nodiscard]] std::string text(const Schema& schema) const {
    switch (schema.kind) {
      case Kind::Metavariable:
        return rule_.metavariables[schema.index].name;
      case Kind::Wildcard:
        return "_";
      case Kind::Literal:
        return schema.sort == kLabels ? '"' + schema.text + '"' : std::to_string(schema.number);
      case Kind::Constructor:
        return "(" + filled(calculus_.grammar.productions[schema.index].notation, schema.children) +
               ")";
      case Kind::Call: {
        const std::string call =
            filled(calculus_.judgments[schema.index].notation, schema.children);
        return calculus_.grammar.sorts[schema.sort].leaf ? call : "(" + call + ")";
      }
      default:
        return fmt::format("([{}/{}]{})", text(schema.children[0]), text(schema.children[1]),
                           text(schema.children[2]));
    }
  }

  const spec::Calculus& calculus_;
  const spec::Rule& rule_;
};

// Gives the declaration as it is written.
std::string declare_judgment(spec::Calculus& calculus, Random& random, bool tangled) {
  spec::Judgment& judgment = calculus.judgments.emplace_back();
  judgment.is_function = random.chance(tangled ? 20 : 40);
  judgment.name = fmt::format("{}{}", judgment.is_function ? "f" : "p", calculus.judgments.size());
  int count = 0;
  const auto places = [&](int number, std::vector<SortId>& sorts,
                          std::initializer_list<SortId> among) {
    std::vector<std::string> words;
    for (int place = 0; place < number; ++place) {
      const SortId sort = sorts.emplace_back(tangled ? SortId{kTerms} : random.pick(among));
      words.push_back(fmt::format("{}{}", calculus.grammar.sorts[sort].metavariables[0], ++count));
    }
    return words;
  };
  const auto inputs = places(random.pick({1, 1, 1, 2, 2, 3}), judgment.inputs,
                             {kTerms, kTerms, kTerms, kTerms, kTypes, kContexts, kVariables});
  const auto outputs =
      places(judgment.is_function ? 1 : random.pick({0, 0, 1, 1, 2}), judgment.outputs,
             {kTerms, kTerms, kTerms, kTerms, kTypes, kTypes, kContexts});
  std::string notation = fmt::format("{} < {} >", judgment.name, fmt::join(inputs, " | "));
  if (judgment.is_function) {
    judgment.notation = notation_from(calculus.grammar, notation);
    return fmt::format("function {} = {} :: {}\n", notation, outputs[0], judgment.name);
  }
  notation += outputs.empty() ? "" : fmt::format(" ~> {}", fmt::join(outputs, " | "));
  judgment.notation = notation_from(calculus.grammar, notation);
  return fmt::format("judgment {} :: {}{}{}\n", notation, judgment.name,
                     outputs.empty() ? "" : " out ", fmt::join(outputs, " "));
}

std::string rule_text(const spec::Calculus& calculus, const spec::Rule& rule) {
  const RuleWriter writer(calculus, rule);
  std::string premises;
  for (const Formula& premise : rule.premises) {
    premises += (rule.name.empty() ? "    when " : "") + writer.line(premise) + "\n";
  }
  return rule.name.empty()
             ? fmt::format("  {}\n{}", writer.line(rule.conclusion), premises)
             : fmt::format("\n{}--- {}\n{}\n", premises, rule.name, writer.line(rule.conclusion));
}

}  // namespace

RandomCalculus random_calculus(Random& random) {
  RandomCalculus made;
  spec::Calculus& calculus = made.intended;
  calculus.grammar = random_grammar(random, made.text);
  const bool tangled = random.chance(30);
  std::vector<std::string> declarations(random.between(1, 4));
  std::ranges::generate(declarations, [&] { return declare_judgment(calculus, random, tangled); });
  for (std::size_t id = 0; id < declarations.size(); ++id) {
    made.text += "\n" + declarations[id];
    for (int number = random.between(tangled ? 2 : 1, 4); number > 0; --number) {
      spec::Rule rule = RuleMaker(calculus, random, tangled).rule(id);
      rule.name = calculus.judgments[id].is_function ? "" : fmt::format("R{}x{}", id + 1, number);
      made.text += rule_text(calculus, rule);
      calculus.judgments[id].rules.push_back(std::make_shared<spec::Rule>(std::move(rule)));
    }
  }
  const spec::Rule lines =
      RuleMaker(calculus, random, tangled).lines_of_theorem(random.pick({1, 2, 2, 3}));
  made.text += "\n";
  for (const Formula& line : lines.premises) {
    made.text += (&line == &lines.premises.back() ? "=== claim\n" : "") +
                 RuleWriter(calculus, lines).line(line) + "\n";
  }
  return made;
}

}  // namespace fand::test
