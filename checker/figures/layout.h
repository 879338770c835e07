#pragma once

#include "checker/engine/derivation.h"
#include "checker/figures/formula.h"

// A derivation cut to fit a page.

namespace fand {

// A step with what is above it, or else a stack of lines with no bar.
struct ProofBox {
  std::vector<Formula> lines;
  bool has_bar = false;
  bool is_elided = false;  // Dots stand for its premises.
  Derivations::Outcome outcome = Derivations::Outcome::Holds;
  std::string rule;
  std::vector<ProofBox> premises;
  // Estimates: in points, the rule's name included; and in lines.
  double width = 0;
  std::size_t height = 1;
};

constexpr double kPremiseGap = 14;
constexpr std::size_t kMostPremises = 5;  // As many as bussproofs takes.

double rule_name_width(std::string_view rule);

struct Figure {
  // The first is the root. The others are named by their places.
  std::vector<ProofBox> trees;
  // Each starts with an abbreviation, and may be longer than the page is wide.
  std::vector<Formula> legend;
};

// `root` is of a view. `width` is in points.
Figure lay_out(const Derivations& derivations, Derivations::NodeId root, double width);

}  // namespace fand
