#include "checker/export/coq_text.h"

#include <algorithm>

#include <fmt/format.h>

#include "checker/base/text.h"

namespace fand::coq {

using logic::Expr;
using logic::Fact;
using logic::Node;

namespace {

std::string bare(const std::string& text) {
  return text.starts_with('(') ? text.substr(1, text.size() - 2) : text;
}

std::string rule_comment(const spec::Rule& rule) {
  std::string text;
  for (const Origin& premise : rule.written) {
    text += single_spaced(premise.text()) + "   ";
  }
  return comment(text + (text.empty() ? "" : "⟹   ") +
                 single_spaced(rule.conclusion.origin.text()));
}

}  // namespace

// Coq reads nested comments and strings even there.
std::string comment(std::string_view text) {
  std::string safe;
  for (const char next : text) {
    const bool would_pair =
        (next == '*' && safe.ends_with('(')) || (next == ')' && safe.ends_with('*'));
    safe += next == '"' ? "''" : (would_pair ? std::string{' ', next} : std::string(1, next));
  }
  return "(* " + safe + " *)";
}

std::string applied(std::string_view function, const std::vector<std::string>& arguments) {
  return arguments.empty() ? std::string(function)
                           : fmt::format("({} {})", function, fmt::join(arguments, " "));
}

std::string Printer::variable(const Expr& expr) {
  const auto [entry, is_new] = spellings_.try_emplace(expr->index);
  if (!is_new) {
    return entry->second;
  }
  std::string base = identifier(expr->text);
  std::erase(base, '_');
  const std::string root = base.substr(0, base.find_last_not_of("0123456789'") + 1);
  std::string name = base;
  for (int number = 0; names_.is_taken(name) || !used_.insert(name).second; ++number) {
    name = root + std::to_string(number);
  }
  return entry->second = name;
}

std::string Printer::literal(const Node& node) const {
  switch (scoping_.grammar.sorts[node.sort].leaf.value()) {
    case kInteger:
      return fmt::format(fmt::runtime(node.number < 0 ? "(wrap ({})%Z)" : "(wrap {}%Z)"),
                         node.number);
    case kCharacter:
      return fmt::format("{}%N", node.number);
    case kName:
      return std::to_string(node.number);
    default:
      break;
  }
  std::string text;
  for (const char next : node.text) {
    text.append(next == '"' ? 2 : 1, next);
  }
  return "\"" + text + "\"%string";
}

std::string Printer::argument(SortId kind, const Expr& value) {
  return value->sort == kind
             ? fmt::format("Name {} {}", names_.kind(kind), term(value))
             : fmt::format("as_{} {}", names_.constructor(scoping_.only_variable(kind).value()),
                           term(value));
}

std::string Printer::arguments(const Node& open) {
  std::vector<std::string> all;
  for (std::size_t place = open.kinds.size(); place > 0; --place) {
    all.push_back(argument(open.kinds[place - 1], open.parts[place]));
  }
  return fmt::format("[{}]", fmt::join(all, "; "));
}

std::string Printer::substitution(const Node& node) {
  const SortId kind = node.parts[1]->sort;
  const std::vector<std::string> parts = terms(node.parts);
  if (node.parts[0]->sort != kind) {
    const ConstructorId form = scoping_.grammar.variable(node.parts[0]->sort, kind).value();
    return applied(
        "act_" + names_.sort(node.sort),
        {applied("replace_" + names_.constructor(form), {parts[1], parts[0]}), parts[2]});
  }
  const std::string renaming = applied("exchange", {names_.kind(kind), parts[1], parts[0]});
  return node.sort == kind ? applied(renaming, {names_.kind(kind), parts[2]})
                           : applied("rename_" + names_.sort(node.sort), {renaming, parts[2]});
}

std::string Printer::term(const Expr& expr) {
  switch (expr->kind) {
    case Node::Kind::Variable:
      return variable(expr);
    case Node::Kind::Constructor:
      return applied(names_.constructor(expr->index), terms(expr->parts));
    case Node::Kind::Literal:
      return literal(*expr);
    case Node::Kind::Primitive:
      return applied(expr->text == "close" ? "group_" + names_.sort(expr->sort) : expr->text,
                     terms(expr->parts));
    case Node::Kind::Open:
      return applied("open_" + names_.sort(expr->sort), {arguments(*expr), term(expr->parts[0])});
    case Node::Kind::Substitution:
      return substitution(*expr);
    default:
      break;
  }
  std::vector<std::string> atoms;
  for (std::size_t place = expr->parts.size() - 1; place > 0; --place) {
    atoms.push_back(
        fmt::format("({}, {})", names_.kind(expr->parts[place]->sort), term(expr->parts[place])));
  }
  const std::string closing = fmt::format("(closing [{}])", fmt::join(atoms, "; "));
  return scoping_.is_kind(expr->sort)
             ? applied(closing, {names_.kind(expr->sort), term(expr->parts[0])})
             : applied("rename_" + names_.sort(expr->sort), {closing, term(expr->parts[0])});
}

std::vector<std::string> Printer::terms(const logic::Exprs& exprs) {
  std::vector<std::string> texts;
  std::ranges::transform(exprs, std::back_inserter(texts),
                         [&](const Expr& expr) { return term(expr); });
  return texts;
}

std::string Printer::binders(const logic::Exprs& variables) {
  std::string text;
  for (auto next = variables.begin(); next != variables.end();) {
    const std::string type = names_.type((*next)->sort);
    text += " (";
    for (; next != variables.end() && names_.type((*next)->sort) == type; ++next) {
      text += term(*next) + " ";
    }
    text += ": " + type + ")";
  }
  return text;
}

std::string Printer::every(const Fact& fact) {
  const std::vector<std::string> names = terms(fact.terms);
  std::string text =
      fmt::format("(forall {} : name, ", fmt::join(names.begin() + 1, names.end(), " "));
  for (std::size_t place = 1; place < names.size(); ++place) {
    text += fmt::format("{} {} {} -> ", names[place - 1], place == 1 ? "<=" : "<", names[place]);
  }
  return text + this->fact(fact.core()) + ")";
}

std::string Printer::fact(const Fact& fact) {
  switch (fact.kind) {
    case Fact::Kind::Holds:
      return bare(applied(names_.relation(fact.relation), terms(fact.terms)));
    case Fact::Kind::Equal: {
      const std::vector<std::string> sides = terms(fact.terms);
      return bare(sides[0]) + " = " + bare(sides[1]);
    }
    case Fact::Kind::Occurs:
      return fmt::format("occurs_{} {} {}", names_.sort(fact.terms[1]->sort),
                         names_.kind(fact.terms[0]->sort), fmt::join(terms(fact.terms), " "));
    case Fact::Kind::Not:
      return "~ " + block(fact.blocks[0]);
    case Fact::Kind::Every:
      return every(fact);
    case Fact::Kind::Implies:
      return "(" + clause({{}, fact.blocks[0], fact.blocks[1]}, "") + ")";
    default:
      break;
  }
  std::vector<std::string> alternatives;
  std::ranges::transform(fact.blocks, std::back_inserter(alternatives),
                         [&](const logic::Block& each) { return block(each); });
  return alternatives.empty() ? "False" : fmt::format("({})", fmt::join(alternatives, " \\/ "));
}

std::string Printer::block(const logic::Block& block) {
  const std::string bound =
      block.variables.empty() ? "" : "exists" + binders(block.variables) + ", ";
  std::vector<std::string> facts;
  std::ranges::transform(block.facts, std::back_inserter(facts),
                         [&](const Fact& each) { return fact(each); });
  const std::string text =
      facts.empty() ? bound + "True" : fmt::format("{}{}", bound, fmt::join(facts, " /\\ "));
  return bound.empty() && facts.size() <= 1 ? text : "(" + text + ")";
}

std::string Printer::clause(const logic::Clause& clause, std::string_view indent) {
  const std::string gap = indent.empty() ? " " : fmt::format("\n{}", indent);
  std::string text = clause.premises.variables.empty()
                         ? ""
                         : "forall" + binders(clause.premises.variables) + "," + gap;
  for (const Fact& premise : clause.premises.facts) {
    text += fact(premise) + " ->" + gap;
  }
  return text + block(clause.conclusion);
}

std::string Printer::relation(std::size_t id) {
  const logic::Relation& relation = names_.theory.relations[id];
  const spec::Judgment* judgment = names_.theory.judgment_of(id);
  std::string text = names_.relation(id) + " : ";
  for (const SortId sort : relation.sorts) {
    text += names_.type(sort) + " -> ";
  }
  text += "Prop :=";
  for (std::size_t number = 0; number < relation.rules.size(); ++number) {
    if (judgment != nullptr && judgment->helper == spec::Helper::None &&
        number < relation.written.size()) {
      text += "\n" + rule_comment(*relation.written[number]);
    }
    text += fmt::format("\n| {} : {}", names_.rule(id, number),
                        Printer(names_).clause(relation.rules[number], "    "));
  }
  return text;
}

std::string inductive_text(const Names& names, const std::vector<std::size_t>& component) {
  std::string text;
  for (const std::size_t member : component) {
    const spec::Judgment* judgment = names.theory.judgment_of(member);
    const bool is_written = judgment != nullptr && !judgment->calculus.empty();
    text += fmt::format("{}{}{} {}", text.empty() ? "" : "\n\n",
                        is_written ? comment(notation_text(judgment->own_notation())) + "\n" : "",
                        text.empty() ? "Inductive" : "with", Printer(names).relation(member));
  }
  return text + ".\n\n";
}

}  // namespace fand::coq
