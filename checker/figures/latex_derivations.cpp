#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "checker/figures/latex_text.h"

namespace fand {
namespace {

std::string lines_latex(const ProofBox& box) {
  std::vector<std::string> lines;
  for (const Formula& line : box.lines) {
    std::string latex = latex_formula(line);
    if (box.outcome == Derivations::Outcome::Fails) {
      latex = fmt::format("\\fandFailed{{{}}}", latex);
    } else if (box.outcome == Derivations::Outcome::Untried) {
      latex = fmt::format("\\fandUntried{{{}}}", latex);
    }
    lines.push_back(std::move(latex));
  }
  return lines.size() == 1 ? lines[0]
                           : fmt::format("{{\\begin{{array}}[b]{{@{{}}c@{{}}}}{}\\end{{array}}}}",
                                         fmt::join(lines, " \\\\\n"));
}

std::string label_latex(const ProofBox& box) {
  return fmt::format("\\fandRule{{{}}}", latex_escaped(box.rule));
}

std::string mathpartir(const ProofBox& box) {
  if (!box.has_bar) {
    return lines_latex(box);
  }
  std::vector<std::string> premises(box.is_elided ? 1 : 0, "\\vdots");
  std::ranges::transform(box.premises, std::back_inserter(premises), mathpartir);
  // In one group the premises stay on one line.
  return fmt::format(
      "\\inferrule*[right={{{}}}]{{{}}}\n{{{}}}", label_latex(box),
      premises.empty() ? " " : fmt::format("{{{}}}", fmt::join(premises, "\\hskip 14pt\n")),
      lines_latex(box));
}

std::string bussproofs(const ProofBox& box) {
  constexpr std::array kInferences{"Unary", "Unary", "Binary", "Trinary", "Quaternary", "Quinary"};
  if (!box.has_bar) {
    return fmt::format("\\AxiomC{{${}$}}\n", lines_latex(box));
  }
  std::string latex =
      box.premises.empty() ? fmt::format("\\AxiomC{{{}}}\n", box.is_elided ? "$\\vdots$" : "") : "";
  for (const ProofBox& premise : box.premises) {
    latex += bussproofs(premise);
  }
  return latex + fmt::format("\\RightLabel{{{}}}\\{}InfC{{${}$}}\n", label_latex(box),
                             kInferences.at(box.premises.size()), lines_latex(box));
}

std::string ebproof(const ProofBox& box) {
  if (!box.has_bar) {
    return fmt::format("\\hypo{{{}}}\n", lines_latex(box));
  }
  std::string latex = box.is_elided ? "\\hypo{\\vdots}\n" : "";
  for (const ProofBox& premise : box.premises) {
    latex += ebproof(premise);
  }
  return latex + fmt::format("\\infer{}[{{{}}}]{{{}}}\n",
                             box.premises.size() + (box.is_elided ? 1 : 0), label_latex(box),
                             lines_latex(box));
}

std::string tree_latex(const ProofBox& box, ProofPackage package) {
  switch (package) {
    case ProofPackage::Mathpartir:
      return "$" + mathpartir(box) + "$";
    case ProofPackage::Bussproofs:
      return "\\def\\ScoreOverhang{1pt}%\n" + bussproofs(box) + "\\bottomAlignProof\\DisplayProof";
    default:
      return "\\begin{prooftree}[center=false]\n" + ebproof(box) + "\\end{prooftree}";
  }
}

std::string figure_latex(const Figure& figure, ProofPackage package) {
  std::string latex = "\\begin{center}\\lineskip=2.5ex\\lineskiplimit=2.5ex\n";
  for (std::size_t place = 0; place < figure.trees.size(); ++place) {
    latex += fmt::format(
        "\\fandTree{{{}}}{{%\n{}}}%\n",
        place == 0
            ? ""
            : fmt::format("\\hbox{{$\\fandDerivation{{{}}}$:}}\\nointerlineskip\\kern 2pt", place),
        tree_latex(figure.trees[place], package));
  }
  latex += "\\end{center}\n";
  latex += figure.legend.empty() ? "" : "\\noindent where\\par\\nobreak\n";
  for (const Formula& line : figure.legend) {
    latex += fmt::format("\\fandLine{{{}}}\n", latex_formula(line, true));
  }
  return latex;
}

}  // namespace

std::string figures_latex(const std::vector<Figure>& figures, const LatexOptions& options) {
  std::string body;
  for (std::size_t place = 0; place < figures.size(); ++place) {
    body += figures.size() > 1 ? fmt::format("\\par\\bigskip\\noindent Derivation {}:\n", place + 1)
                               : "";
    body += figure_latex(figures[place], options.package);
  }
  return latex_file(body, options);
}

}  // namespace fand
