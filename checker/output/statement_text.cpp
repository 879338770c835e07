#include "checker/output/statement_text.h"

#include <algorithm>
#include <map>
#include <utility>

#include <fmt/core.h>

#include "checker/base/text.h"
#include "checker/calculus/rule_files.h"
#include "checker/terms/metavariables.h"

namespace fand {
namespace {

// Goes through a proposition's lines, and notes the metavariables that each is first to mention.
class Quantifiers {
 public:
  explicit Quantifiers(const spec::Proposition& proposition)
      : metavariables_(proposition.lines->metavariables), seen_(metavariables_.size()) {
    for (std::size_t variable = 0; variable < proposition.variables.size(); ++variable) {
      seen_[variable] = true;
      bound.push_back(proposition.variables[variable].name);
    }
  }

  std::string lines(std::span<const spec::Formula> formulas) {
    std::vector<std::string> texts;
    for (const spec::Formula& formula : formulas) {
      const std::vector<std::string> names = first_mentions(formula);
      if (!formula.is_implicit) {
        texts.push_back("`" + single_spaced(formula.origin.text()) + "`");
      }
      if (!formula.witnesses.empty()) {
        texts.back() += " for some " + enumeration(formula.witnesses, "and");
      }
      if (formula.negated && !formula.is_implicit && !names.empty()) {
        texts.back() += " for any " + enumeration(names, "or");
      } else if (formula.kind != spec::Formula::Kind::Fresh) {
        bound.insert(bound.end(), names.begin(), names.end());
      }
    }
    return enumeration(texts, "and");
  }

  std::vector<std::string> bound;  // By the lines so far, and not just within one.

 private:
  std::vector<std::string> first_mentions(const spec::Formula& formula) {
    std::vector<std::string> names;
    spec::for_each_schema(formula, [&](const spec::Schema& schema) {
      if (schema.kind == spec::Schema::Kind::Metavariable && !seen_[schema.index] &&
          !metavariables_[schema.index].is_invented &&
          !metavariables_[schema.index].name.starts_with('#')) {
        seen_[schema.index] = true;
        names.push_back(metavariables_[schema.index].name);
      }
    });
    return names;
  }

  const std::vector<spec::Metavariable>& metavariables_;
  std::vector<bool> seen_;
};

bool is_lone_metavariable(const spec::Proposition& proposition, const spec::Schema& schema) {
  int uses = 0;
  spec::for_each_schema(*proposition.lines,
                        [&](const spec::Schema& other) { uses += other == schema ? 1 : 0; });
  return schema.kind == spec::Schema::Kind::Metavariable &&
         schema.index >= proposition.variables.size() && uses == 1;
}

struct Mention {
  std::string name;
  SortId sort = kNoSort;
  Origin origin;
};

// The metavariables in the text of these lines, but for the elements of sequences.
std::vector<Mention> mentions_in(const Grammar& grammar, std::span<const spec::Formula> lines) {
  std::map<std::size_t, Mention> by_place;
  for (const spec::Formula& line : lines) {
    const std::string_view text = line.is_implicit ? "" : line.origin.text();
    for (std::size_t at = 0; at < text.size();) {
      const std::optional<MetavariableWord> word = read_metavariable(grammar, text, at);
      const std::size_t begin = line.origin.span.begin + at;
      if (word && !word->is_indexed && (grammar.indices.empty() || word->subscript != "1")) {
        by_place[begin] = {word->name,
                           grammar.sorts_of_metavariable(word->root)[0],
                           {line.origin.file, {begin, begin + word->end - at}}};
      }
      at = word ? word->end : std::max(word_end(text, at), at + 1);
    }
  }
  std::vector<Mention> mentions;
  std::ranges::transform(by_place, std::back_inserter(mentions),
                         &std::pair<const std::size_t, Mention>::second);
  return mentions;
}

bool has_call(const spec::Schema& schema) {
  return schema.kind == spec::Schema::Kind::Call || std::ranges::any_of(schema.children, has_call);
}

}  // namespace

std::string statement_text(const spec::Proposition& proposition) {
  Quantifiers quantifiers(proposition);
  const std::string premises = quantifiers.lines(proposition.premises());
  const std::vector<std::string> universal = std::exchange(quantifiers.bound, {});
  const std::string conclusions = quantifiers.lines(proposition.conclusions());
  return (universal.empty() ? "" : "for all " + enumeration(universal, "and") + ": ") +
         (premises.empty() ? "" : "if " + premises + ", then ") +
         (quantifiers.bound.empty() ? ""
                                    : "for some " + enumeration(quantifiers.bound, "and") + ", ") +
         conclusions;
}

// One such in a conclusion and one of the same sort in a premise were probably meant to be the
// same.
std::vector<Diagnostic> lone_metavariables(const Grammar& grammar,
                                           const spec::Proposition& proposition) {
  const std::vector<Mention> premises = mentions_in(grammar, proposition.premises());
  const std::vector<Mention> conclusions = mentions_in(grammar, proposition.conclusions());
  const auto is_lone = [&](const Mention& mention) {
    return std::ranges::count(premises, mention.name, &Mention::name) +
               std::ranges::count(conclusions, mention.name, &Mention::name) ==
           1;
  };
  std::vector<Diagnostic> warnings;
  for (const Mention& mention : conclusions) {
    const auto other = std::ranges::find_if(
        premises, [&](const Mention& each) { return each.sort == mention.sort && is_lone(each); });
    if (is_lone(mention) && other != premises.end() &&
        !is_built_in_path(mention.origin.file->name)) {
      warnings.push_back(
          Diagnostic(Code::LoneMetavariable,
                     fmt::format("`{}` occurs only here, and `{}` only in a premise", mention.name,
                                 other->name))
              .at(mention.origin.file, mention.origin.span)
              .note("the theorem says: " + statement_text(proposition))
              .help("if they are meant to differ, write `_` for an output that does not matter"));
    }
  }
  return warnings;
}

std::vector<Diagnostic> idle_equations(const spec::Proposition& proposition) {
  std::vector<Diagnostic> warnings;
  for (const spec::Formula& line : proposition.lines->premises) {
    const bool is_conclusion = &line >= proposition.conclusions().data();
    if (line.is_implicit || line.kind != spec::Formula::Kind::Match ||
        !(is_conclusion || line.negated) || !is_lone_metavariable(proposition, line.outputs[0]) ||
        (!line.negated && has_call(line.inputs[0]))) {
      continue;
    }
    const std::string& name = proposition.lines->metavariables[line.outputs[0].index].name;
    warnings.push_back(
        Diagnostic(Code::IdleEquation,
                   line.negated ? fmt::format("this says \"for any {}\", so it cannot hold", name)
                                : fmt::format("this says \"for some {}\", so it cannot fail", name))
            .at(line.origin.file, line.origin.span)
            .note(fmt::format("nothing has given `{}` a value, so it matches anything here", name))
            .help(fmt::format(
                "to make it a variable of the theorem, start with the premise `{0} = {0}`", name)));
  }
  return warnings;
}

}  // namespace fand
