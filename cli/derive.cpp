// The commands about derivations: derive and verify.

#include <ostream>

#include <fmt/core.h>

#include "checker/base/text.h"
#include "checker/figures/latex.h"
#include "checker/figures/markup.h"
#include "checker/loader/loader.h"
#include "checker/output/derivation_text.h"
#include "checker/programs/replay.h"
#include "cli/answers.h"

namespace fand::cli {
namespace {

using Roots = std::vector<Derivations::NodeId>;

std::string trees_text(const Invocation& invocation, const Derivations& derivations,
                       const Roots& roots) {
  std::string text;
  for (std::size_t i = 0; i < roots.size(); ++i) {
    text += roots.size() > 1 ? fmt::format("{}Derivation {}:\n", i == 0 ? "" : "\n", i + 1) : "";
    text += derivation_text(derivations, roots[i], invocation.options.limits.output_bytes,
                            invocation.columns());
  }
  return text;
}

std::string drawing(const Invocation& invocation, const Derivations& derivations,
                    const Roots& roots, const std::string& title) {
  constexpr double kSlide = 560;
  const Options& options = invocation.options;
  if (options.format == "text") {
    return trees_text(invocation, derivations, roots);
  }
  if (options.format == "html") {
    return derivations_html(derivations, roots, title);
  }
  const double width = options.page_width(options.format == "svg" ? kSlide : kOneColumn);
  std::vector<Figure> figures;
  for (const Derivations::NodeId root : roots) {
    figures.push_back(lay_out(derivations, root, width));
  }
  const ProofPackage package = options.format == "bussproofs" ? ProofPackage::Bussproofs
                               : options.format == "ebproof"  ? ProofPackage::Ebproof
                                                              : ProofPackage::Mathpartir;
  return options.format == "svg" ? figures_svg(figures, width)
                                 : figures_latex(figures, {package, width, options.standalone});
}

}  // namespace

Status derive(Invocation& invocation) {
  const Options& options = invocation.options;
  if (options.wants_json() && !options.view.shows_all()) {
    throw Error(
        Diagnostic(Code::Usage, "JSON has the whole derivation, so that it can be verified"));
  }
  Inquiry inquiry = invocation.inquire(invocation.programs().front());
  const Answers answers = answers_of(options, inquiry);
  Derivations derivations(inquiry.solver());
  Roots roots;
  roots.reserve(answers.found.size());
  for (const Answer* answer : answers.found) {
    roots.push_back(derivations.add(*answer));
  }
  if (const Failure failure = roots.empty() ? inquiry.failure() : Failure(); !failure.empty()) {
    roots.push_back(derivations.add(failure));
  }
  if (options.wants_json()) {
    const std::size_t most = options.limits.output_bytes;
    return conclude(invocation, answers,
                    options.unabridged ? derivations_json(derivations, roots, most)
                                       : compact_derivations_json(derivations, roots, most));
  }
  if (options.format != "text" || !options.view.shows_all()) {
    for (Derivations::NodeId& root : roots) {
      root = add_view(derivations, root, options.view);
    }
  }
  if (!roots.empty()) {
    const std::string title =
        options.goal.value_or(options.expression.value_or(inquiry.source()->name));
    invocation.deliver(drawing(invocation, derivations, roots, title));
  }
  return conclude(invocation, answers, {});
}

Status verify(Invocation& invocation) {
  const Options& options = invocation.options;
  const SourcePtr file = invocation.read_data(options.files.at(0));
  const Json document = read_derivation_file(*file);
  const std::string name =
      options.calculus.empty() ? document.at("calculus").get<std::string>() : options.calculus;
  // A rule file that is named in the derivation may have been moved along with it.
  const bool is_here = !options.calculus.empty() || std::filesystem::exists(name);
  const Calculus calculus = load_calculus(
      name, is_here ? "" : std::filesystem::path(file->name).parent_path(), {options.limits});
  const std::size_t steps = replay_derivations(calculus, document, options.limits);
  if (options.wants_json()) {
    return invocation.finish({{"calculus", calculus.name}, {"steps", steps}});
  }
  invocation.print_line(fmt::format("verified: {} of `{}`", counted(steps, "step"), calculus.name));
  return Status::Yes;
}

}  // namespace fand::cli
