#include "checker/calculus/warnings.h"

#include <algorithm>
#include <array>
#include <set>

#include <fmt/core.h>

#include "checker/base/text.h"
#include "checker/calculus/rule_files.h"

namespace fand {
namespace {

using spec::Formula;
using spec::Schema;

bool mentions(const Schema& whole, const Schema& part) {
  return whole == part || std::ranges::any_of(whole.children, [&](const Schema& child) {
           return mentions(child, part);
         });
}

// Finds constructors whose name a premise puts in the context for another of their parts, though
// the grammar does not bind it there.
class ForgottenBinders {
 public:
  explicit ForgottenBinders(const Grammar& grammar) : grammar_(grammar) {}

  void look_at(const spec::Rule& rule) {
    for (const Schema& input : rule.conclusion.inputs) {
      for_each_part(input, [&](const Schema& form) {
        if (form.kind == Schema::Kind::Constructor && !grammar_.is_context(form.sort)) {
          for (const Formula& premise : rule.premises) {
            compare(rule, form, premise);
          }
        }
      });
    }
  }

  std::vector<Diagnostic> warnings;

 private:
  [[nodiscard]] bool declares(const Schema& context, const Schema& name) const {
    return context.kind == Schema::Kind::Constructor && grammar_.is_context(context.sort) &&
           context.children.size() > 1 &&
           (context.children[1] == name || declares(context.children[0], name));
  }

  void compare(const spec::Rule& rule, const Schema& form, const Formula& premise) {
    const Production& production = grammar_.productions[form.index];
    for (std::size_t binder = 0; binder < form.children.size(); ++binder) {
      const Schema& name = form.children[binder];
      const auto declares_it = [&](const Schema& input) { return declares(input, name); };
      // Then the rule only refines what the context says of a variable.
      const auto finds_it = [&](const Formula& other) {
        return other.kind == Formula::Kind::Lookup && !other.negated && other.inputs[1] == name;
      };
      if (name.kind != Schema::Kind::Metavariable || grammar_.sorts[name.sort].leaf != kName ||
          !std::ranges::any_of(premise.inputs, declares_it) ||
          std::ranges::any_of(rule.conclusion.inputs, declares_it) ||
          std::ranges::any_of(rule.premises, finds_it)) {
        continue;
      }
      for (std::size_t place = 0; place < form.children.size(); ++place) {
        const auto is_about_it = [&](const Schema& input) {
          return !grammar_.is_context(input.sort) && mentions(input, form.children[place]);
        };
        if (!grammar_.sorts[production.places[place]].leaf && !production.binds_in(binder, place) &&
            std::ranges::any_of(premise.inputs, is_about_it) &&
            seen_.emplace(form.index, binder).second) {
          warn(rule, premise, production, binder, place);
        }
      }
    }
  }

  void warn(const spec::Rule& rule, const Formula& premise, const Production& production,
            std::size_t binder, std::size_t scope) {
    std::vector<std::string> places;
    for (const Piece& piece : production.notation) {
      if (piece.is_place()) {
        places.push_back(piece.text);
      }
    }
    warnings.push_back(
        Diagnostic(Code::UnboundDeclaration,
                   fmt::format("{} puts a name in the context, but `{}` does not bind it there",
                               rule.name.empty() ? "this equation" : rule.name, production.name))
            .at(premise.origin.file, premise.origin.span)
            .note("so substitution goes into its scope, and renaming it changes the term")
            .help(fmt::format("after `:: {}`, write `binds {} in {}`", production.name,
                              places[binder], places[scope])));
  }

  const Grammar& grammar_;
  std::set<std::pair<ConstructorId, std::size_t>> seen_;
};

// A call that ends in a term runs as far right as it can, so `[G]A -> [G]B` is one call of two.
std::optional<Diagnostic> swallowed_call(const spec::Calculus& calculus, const Formula& formula) {
  std::optional<Diagnostic> warning;
  spec::for_each_schema(formula, [&](const Schema& call) {
    const Notation notation = call.kind == Schema::Kind::Call
                                  ? calculus.judgments[call.index].own_notation()
                                  : Notation();
    if (notation.empty() || !notation.back().is_place()) {
      return;
    }
    const Schema& last =
        call.children
            .end()[-1 - static_cast<std::ptrdiff_t>(calculus.judgments[call.index].shared)];
    if (last.kind == Schema::Kind::Constructor &&
        calculus.grammar.productions[last.index].is_open_left() &&
        last.children.back().kind == Schema::Kind::Call &&
        last.children.back().index == call.index) {
      warning =
          Diagnostic(Code::LooseCall,
                     fmt::format("one call of `{}` is read as part of the argument of another",
                                 calculus.judgments[call.index].name))
              .at(formula.origin.file, formula.origin.span)
              .help("if they are meant to stand side by side, put each in parentheses");
    }
  });
  return warning;
}

// Either is a token like any other, though it looks like a sequence.
std::optional<Diagnostic> sequence_lookalike(const Grammar& grammar, const Production& production) {
  const Notation& notation = production.notation;
  for (std::size_t piece = 1; piece < notation.size(); ++piece) {
    const std::string& text = notation[piece].text;
    const bool is_dots =
        !notation[piece].is_place() && grammar.indices.empty() &&
        (text.find("...") != std::string::npos || text.find("…") != std::string::npos);
    const bool is_star = text.starts_with('*') && !notation[piece].space_before &&
                         notation[piece - 1].is_place() &&
                         (piece + 1 == notation.size() || !notation[piece + 1].is_place());
    if (is_dots || is_star) {
      return Diagnostic(Code::TokenDots,
                        fmt::format("in `{}` ({}), `{}` is a token and not a sequence",
                                    production.name, production.file, text))
          .help("for a sequence, declare `index n`, and write `e1, ..., en`");
    }
  }
  return std::nullopt;
}

// With no blank line between, a rule's premises are read as conclusions of the theorem before it.
std::optional<Diagnostic> run_on_theorem(const spec::Proposition& proposition) {
  const Origin* first = nullptr;
  const Origin* last = nullptr;
  for (const Formula& line : proposition.conclusions()) {
    first = first == nullptr && !line.is_implicit ? &line.origin : first;
    last = line.is_implicit ? last : &line.origin;
  }
  if (first == last) {
    return std::nullopt;
  }
  std::string_view next = last->file->text;
  next.remove_prefix(std::min(next.find('\n', last->span.end), next.size() - 1) + 1);
  next = trim(next.substr(0, next.find('\n')));
  const auto starts_it = [&](std::string_view stroke) { return next.starts_with(stroke); };
  if (std::ranges::none_of(std::array{"---", "───", "===", "═══"}, starts_it)) {
    return std::nullopt;
  }
  return Diagnostic(
             Code::RunOnTheorem,
             fmt::format(
                 "this is read as a conclusion of `{}`, and not as a premise of what follows",
                 proposition.lines->name))
      .at(last->file, last->span)
      .help("put a blank line after the theorem");
}

}  // namespace

std::vector<Diagnostic> warnings_about(const spec::Calculus& calculus) {
  ForgottenBinders binders(calculus.grammar);
  for (const spec::Judgment& judgment : calculus.judgments) {
    for (const spec::RulePtr& rule : judgment.rules) {
      if (rule->edited && judgment.helper == spec::Helper::None) {
        binders.look_at(*rule);
        std::vector<Formula> lines = rule->premises;
        lines.push_back(rule->conclusion);
        for (const Formula& line : lines) {
          if (std::optional<Diagnostic> warning = swallowed_call(calculus, line)) {
            binders.warnings.push_back(std::move(*warning));
          }
        }
      }
    }
  }
  for (const spec::Theorem& theorem : calculus.theorems) {
    for (const spec::Proposition& part : theorem.parts) {
      if (std::optional<Diagnostic> warning = run_on_theorem(part)) {
        binders.warnings.push_back(std::move(*warning));
      }
    }
  }
  for (const Production& production : calculus.grammar.productions) {
    if (auto warning = is_built_in_path(production.file)
                           ? std::nullopt
                           : sequence_lookalike(calculus.grammar, production)) {
      binders.warnings.push_back(std::move(*warning));
    }
  }
  return std::move(binders.warnings);
}

}  // namespace fand
