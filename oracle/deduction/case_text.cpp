#include "oracle/deduction/case_text.h"

#include <algorithm>

#include <fmt/format.h>

#include "checker/base/text.h"
#include "checker/engine/derivation.h"

namespace fand::deduction {
namespace {

using logic::Expr;
using logic::Fact;

// A body is shown as its scope, with the same names for its binders wherever it stands.
class Notating {
 public:
  explicit Notating(const logic::Theory& theory)
      : theory_(theory), grammar_(theory.calculus.grammar), store_(grammar_) {}

  Lines lines(const logic::Clause& clause) {
    logic::has(clause.as_fact(), [&](const Expr& term) {
      name_binders(term);
      return false;
    });
    for (const Fact& premise : clause.premises.facts) {
      if (premise.core().kind != Fact::Kind::Implies) {
        lines_.premises.push_back(text_of(premise.core()));
      }
    }
    for (const Fact& conclusion : clause.conclusion.facts) {
      const Fact& core = conclusion.core();
      if (core.kind != Fact::Kind::Or || core.blocks.empty()) {
        lines_.conclusions.push_back(text_of(core));
        continue;
      }
      for (const logic::Block& block : core.blocks) {
        lines_.conclusions.push_back((&block == core.blocks.data() ? "" : "or ") +
                                     text_of(block, "   "));
      }
    }
    return std::move(lines_);
  }

 private:
  std::string spelling(SortId sort, std::string wanted) {
    const std::vector<std::string>& roots = grammar_.sorts[sort].metavariables;
    wanted = roots.empty() || grammar_.is_metavariable(sort, wanted) ? wanted : roots[0];
    lines_.is_whole = lines_.is_whole && !roots.empty();
    const std::string root = wanted.substr(0, wanted.find_last_not_of("0123456789'") + 1);
    for (int number = 1; !used_.insert(wanted).second; ++number) {
      wanted = root + std::to_string(number);
    }
    return wanted;
  }

  const std::string& spelling(const Expr& variable) {
    std::string& own = spellings_[variable->index];
    return own = own.empty() ? spelling(variable->sort, variable->text) : own;
  }

  std::vector<std::string>& binders_of(const Expr& body, const std::vector<SortId>& kinds) {
    std::vector<std::string>& names = binders_[body->index];
    while (names.size() < kinds.size()) {
      names.push_back(spelling(kinds[names.size()], ""));
    }
    return names;
  }

  // Two scopes of one binder share its name, as does a new name with the binder that it opens.
  void name_binders(const Expr& term) {
    std::map<std::size_t, std::string> shared;
    const auto parts = term->kind == logic::Node::Kind::Constructor
                           ? theory_.scoping.parts(static_cast<ConstructorId>(term->index))
                           : std::vector<logic::Scoping::Part>();
    for (std::size_t place = 0; place < parts.size(); ++place) {
      for (std::size_t binder = 0;
           term->parts[place]->is_variable() && binder < parts[place].binders.size(); ++binder) {
        std::string& name = binders_of(term->parts[place], parts[place].kinds)[binder];
        name = shared.try_emplace(parts[place].binders[binder], name).first->second;
      }
    }
  }

  Term hole(const std::string& text) { return store_.leaf(kHole, 0, text); }

  Term name(const std::string& text) {
    return store_.name(
        levels_.try_emplace(text, static_cast<Level>(levels_.size() + 1)).first->second, text);
  }

  std::string printed(const Expr& term) { return print(grammar_, term_of(term)); }

  Term opened(const Expr& term) {
    std::vector<std::string>& names = binders_of(term->parts[0], term->kinds);
    std::string text;
    for (std::size_t place = 0; place < term->kinds.size(); ++place) {
      const Expr& argument = term->parts[place + 1];
      if (argument->is_variable() && argument->sort == term->kinds[place] &&
          !spellings_.contains(argument->index)) {
        spellings_[argument->index] = names[place];
      }
      const std::string own = printed(argument);
      text += own == names[place] ? "" : fmt::format("[{}/{}]", own, names[place]);
    }
    return hole(text + spelling(term->parts[0]));
  }

  Term node(const Expr& term) {
    const auto id = static_cast<ConstructorId>(term->index);
    const Production& production = grammar_.productions[id];
    std::vector<Term> children(production.places.size());
    auto own = term->parts.begin();
    for (const logic::Scoping::Part& part : theory_.scoping.parts(id)) {
      const Expr& inside = *own++;
      const bool is_closed = inside->kind == logic::Node::Kind::Close;
      for (std::size_t binder = 0; binder < part.binders.size(); ++binder) {
        children[part.binders[binder]] = name(is_closed ? printed(inside->parts[binder + 1])
                                                        : binders_of(inside, part.kinds)[binder]);
      }
      children[part.place] = term_of(is_closed ? inside->parts[0] : inside);
    }
    for (std::size_t place = 0; place < children.size(); ++place) {
      children[place] = children[place] != nullptr ? children[place]
                                                   : name(spelling(production.places[place], ""));
    }
    lines_.is_whole = lines_.is_whole && !production.is_link &&
                      std::ranges::count(grammar_.frames, term->sort, &Frames::sort) == 0;
    return store_.make(id, children);
  }

  Term term_of(const Expr& term) {
    using Kind = logic::Node::Kind;
    switch (term->kind) {
      case Kind::Variable:
        return hole(spelling(term));
      case Kind::Constructor:
        return node(term);
      case Kind::Literal:
        return term->index == kLabel
                   ? hole(quote(term->text))
                   : store_.leaf(static_cast<Leaf>(term->index), term->number, term->text);
      case Kind::Open:
        return opened(term);
      default:
        break;
    }
    std::vector<std::string> parts;
    std::ranges::transform(term->parts, std::back_inserter(parts),
                           [&](const Expr& part) { return printed(part); });
    if (term->kind == Kind::Substitution) {
      return hole(
          fmt::format(fmt::runtime(term->parts[2]->is_variable() ? "[{}/{}]{}" : "[{}/{}]({})"),
                      parts[0], parts[1], parts[2]));
    }
    return hole(term->kind == Kind::Close
                    ? parts[0]
                    : fmt::format("{}({})", term->text, fmt::join(parts, ", ")));
  }

  std::string text_of(const logic::Block& block, std::string_view gap) {
    std::vector<std::string> texts;
    std::ranges::transform(block.facts, std::back_inserter(texts),
                           [&](const Fact& fact) { return text_of(fact.core()); });
    return fmt::format("{}", fmt::join(texts, gap));
  }

  std::string holding(const Fact& fact) {
    const logic::Relation& relation = theory_.relations[fact.relation];
    const spec::Judgment* judgment = theory_.judgment_of(fact.relation);
    std::vector<Term> terms;
    std::ranges::transform(fact.terms, std::back_inserter(terms),
                           [&](const Expr& term) { return term_of(term); });
    const auto text = [&](std::size_t place) { return print(grammar_, terms[place]); };
    if (relation.role == logic::Relation::Role::Lookup) {
      return fmt::format(
          "{} in {}",
          Printer(grammar_).print(grammar_.productions[relation.entry].entry_notation(),
                                  std::span(terms).subspan(1)),
          text(0));
    }
    if (theory_.is_helper(fact.relation, "decomposition:") ||
        theory_.is_helper(fact.relation, "plug:")) {
      return relation.role == logic::Relation::Role::Function
                 ? fmt::format("{} = {}[{}]", text(2), text(0), text(1))
                 : fmt::format("{} = {}[{}]", text(0), text(1), text(2));
    }
    if (judgment == nullptr || judgment->calculus.empty()) {
      lines_.is_whole = false;
      std::vector<std::string> texts;
      std::ranges::transform(terms, std::back_inserter(texts),
                             [&](Term term) { return print(grammar_, term); });
      return fmt::format("{} ({})", relation.name, fmt::join(texts, "; "));
    }
    const auto outputs = terms.begin() + static_cast<std::ptrdiff_t>(relation.inputs);
    StatementLine line = line_of(theory_.calculus, {.judgment = relation.judgment.value(),
                                                    .inputs = {terms.begin(), outputs},
                                                    .outputs = {outputs, terms.end()}});
    if (judgment->helper != spec::Helper::None) {
      line = {judgment->notation, terms};
    }
    return Printer(grammar_).print(line.notation, line.terms, {});
  }

  std::string text_of(const Fact& fact) {
    const Fact* denied = fact.kind == Fact::Kind::Not && fact.blocks[0].facts.size() == 1
                             ? &fact.blocks[0].facts[0].core()
                             : nullptr;
    const Fact& own = denied != nullptr ? *denied : fact;
    if (own.kind == Fact::Kind::Equal || own.kind == Fact::Kind::Occurs) {
      const char* const sign =
          own.kind == Fact::Kind::Equal ? (denied != nullptr ? "!=" : "=") : "notin";
      const std::string left = printed(own.terms[0]);
      return fmt::format("{}{} {} {}",
                         own.kind == Fact::Kind::Occurs && denied == nullptr ? "not " : "", left,
                         sign, printed(own.terms[1]));
    }
    if (own.kind == Fact::Kind::Holds) {
      return (denied != nullptr ? "not " : "") + holding(own);
    }
    lines_.is_whole = false;
    std::vector<std::string> texts;
    std::ranges::transform(fact.blocks, std::back_inserter(texts),
                           [&](const logic::Block& block) { return text_of(block, " and "); });
    return fact.kind == Fact::Kind::Not
               ? "not (" + texts[0] + ")"
               : (texts.empty() ? "false" : fmt::format("{}", fmt::join(texts, " or ")));
  }

  const logic::Theory& theory_;
  const Grammar& grammar_;
  Store store_;
  Lines lines_;
  std::set<std::string> used_;
  std::map<int, std::string> spellings_;
  std::map<int, std::vector<std::string>> binders_;  // By body.
  std::map<std::string, Level> levels_;
};

}  // namespace

std::string Lines::text(const std::string& name, std::string_view indent) const {
  constexpr std::size_t kBar = 30;
  std::string all;
  for (const std::string& line : premises) {
    all += fmt::format("{}{}\n", indent, line);
  }
  all += fmt::format("{}{} {}\n", indent, std::string(kBar, '='), name);
  for (const std::string& line : conclusions) {
    all += fmt::format("{}{}\n", indent, line);
  }
  return all;
}

Lines lines_of(const logic::Theory& theory, const logic::Clause& clause) {
  logic::Clause own = clause;
  // A rule file says "false" by denying the last premise.
  const std::vector<Fact>& goal = clause.conclusion.facts;
  if (goal.size() == 1 && goal[0].kind == Fact::Kind::Or && goal[0].blocks.empty() &&
      !own.premises.facts.empty()) {
    own.conclusion.facts = {logic::negation(own.premises.facts.back())};
    own.premises.facts.pop_back();
  }
  return Notating(theory).lines(own);
}

}  // namespace fand::deduction
