#include "checker/calculus/warnings.h"

#include <algorithm>
#include <set>

#include <fmt/core.h>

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

}  // namespace

std::vector<Diagnostic> warnings_about(const spec::Calculus& calculus) {
  ForgottenBinders binders(calculus.grammar);
  for (const spec::Judgment& judgment : calculus.judgments) {
    for (const spec::RulePtr& rule : judgment.rules) {
      if (rule->edited) {
        binders.look_at(*rule);
      }
    }
  }
  return std::move(binders.warnings);
}

}  // namespace fand
