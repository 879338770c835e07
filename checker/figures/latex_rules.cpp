#include <algorithm>

#include <fmt/format.h>

#include "checker/base/text.h"
#include "checker/figures/latex_text.h"

namespace fand {
namespace {

class RuleSetter {
 public:
  RuleSetter(const Calculus& calculus, double width)
      : calculus_(calculus), reader_(calculus), width_(width) {}

  [[nodiscard]] std::string sort_latex(const Listing& listing, const Sort& sort) const {
    std::vector<std::string> forms(listing.changes_of.empty() ? 0 : 1, "\\ldots");
    for (const ConstructorId id : sort.productions) {
      const Production& production = calculus_.grammar.productions[id];
      if (listing.shows(production) && !production.expansion) {
        forms.push_back(latex_formula(read(notation_text(production.notation))));
      }
    }
    std::string latex = grammar_line(sort.name, sort.metavariables, forms);
    for (const Subsort& subsort : calculus_.grammar.subsorts) {
      if (&calculus_.grammar.sorts[subsort.sort] == &sort) {
        forms.clear();
        std::ranges::transform(subsort.forms, std::back_inserter(forms),
                               [&](const std::string& form) { return latex_formula(read(form)); });
        latex += grammar_line(subsort.name, subsort.metavariables, forms);
      }
    }
    return latex;
  }

  [[nodiscard]] std::string judgment_latex(const Listing::Entry& entry) const {
    const Judgment& judgment = *entry.judgment;
    std::string latex =
        fmt::format("\\fandForm{{{}}}{{{}}}\n", latex_formula(read(form_text(calculus_, judgment))),
                    latex_escaped(judgment.name));
    if (judgment.is_function) {
      latex += "\\smallskip\n";
      std::ranges::for_each(entry.rules, [&](const Rule* rule) { latex += equation_latex(*rule); });
      return latex;
    }
    if (!entry.rules.empty()) {
      latex += "\\medskip{\\centering\\lineskip=2ex\\lineskiplimit=2ex\n";
      std::ranges::for_each(entry.rules, [&](const Rule* rule) { latex += rule_latex(*rule); });
      latex += "\\par}\n";
    }
    return latex;
  }

 private:
  [[nodiscard]] std::string grammar_line(const std::string& name,
                                         const std::vector<std::string>& metavariables,
                                         const std::vector<std::string>& forms) const {
    return fmt::format("\\fandLine{{\\textrm{{{}}}\\quad {}{}{}}}\n", latex_escaped(name),
                       latex_formula(read(fmt::format("{}", fmt::join(metavariables, ", ")))),
                       forms.empty() ? "" : "\\;{::=}\\;\\allowbreak ",
                       fmt::join(forms, "\\;\\allowbreak{\\mid}\\;\n"));
  }

  [[nodiscard]] Formula read(std::string_view text, bool is_lookup = false) const {
    return reader_.read(single_spaced(text), FormulaReader::Setting::Rule, is_lookup);
  }

  [[nodiscard]] Formula premise(const Rule& rule, std::size_t place) const {
    const Origin& written = rule.written->written[place];
    const auto is_its_lookup = [&](const spec::Formula& formula) {
      return formula.kind == Step::Kind::Lookup && formula.origin.span.end == written.span.end;
    };
    return read(written.text(), written.text().starts_with("for all ") ||
                                    std::ranges::any_of(rule.written->premises, is_its_lookup));
  }

  [[nodiscard]] std::string equation_latex(const Rule& rule) const {
    std::string latex = latex_formula(read(rule.conclusion.text()), true);
    for (std::size_t place = 0; place < rule.written->written.size(); ++place) {
      latex += (place == 0 ? "\\quad\\allowbreak\\textrm{if}\\;" : ",\\;\\allowbreak ") +
               latex_formula(premise(rule, place), true);
    }
    return "\\fandLine{" + latex + "}\n";
  }

  // Premises fill lines. A conclusion that is too wide is broken before its arrow.
  [[nodiscard]] std::string rule_latex(const Rule& rule) const {
    std::string premises;
    double used = 0;
    for (std::size_t place = 0; place < rule.written->written.size(); ++place) {
      const Formula next = premise(rule, place);
      const bool fits = used + kPremiseGap + width_of(next) <= 0.9 * width_;
      premises +=
          (place == 0 ? "{" : (fits ? "\\hskip 14pt\n" : "}\\\\\\\\\n{")) + latex_formula(next);
      used = (fits && place > 0 ? used + kPremiseGap : 0) + width_of(next);
    }
    return fmt::format(
        "\\fandTree{{}}{{$\\inferrule*[lab={{\\fandRule{{{}}}}}]{{{}}}\n{{{}}}$}}%\n",
        latex_escaped(rule.name), premises.empty() ? " " : premises + "}",
        broken(read(rule.conclusion.text())));
  }

  [[nodiscard]] std::string broken(Formula formula) const {
    const auto arrow = std::ranges::find_if(formula, [](const Symbol& symbol) {
      return symbol.glyph != nullptr &&
             (symbol.glyph->macro == "Elaborates" || symbol.glyph->macro == "Translates" ||
              symbol.glyph->macro == "Steps" || symbol.glyph->macro == "Evaluates");
    });
    if (width_of(formula) <= width_ || arrow == formula.end()) {
      return "{" + latex_formula(formula) + "}";
    }
    return "{" + latex_formula({formula.begin(), arrow}) + "}\\\\\\\\\n{" +
           latex_formula({arrow, formula.end()}) + "}";
  }

  const Calculus& calculus_;
  FormulaReader reader_;
  double width_;
};

}  // namespace

std::string listing_latex(const Calculus& calculus, const Listing& listing,
                          const LatexOptions& options) {
  const RuleSetter setter(calculus, options.width);
  std::string body;
  for (const Sort* sort : listing.sorts) {
    body += setter.sort_latex(listing, *sort);
  }
  for (const Listing::Entry& entry : listing.judgments) {
    body += setter.judgment_latex(entry);
  }
  for (const std::string& name : listing.removed) {
    body +=
        fmt::format("\\fandLine{{\\textrm{{Without }}\\fandRule{{{}}}}}\n", latex_escaped(name));
  }
  return latex_file(body.empty() ? "\\noindent No changes.\n" : body, options);
}

}  // namespace fand
