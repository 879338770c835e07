#pragma once

#include <string>

#include "checker/figures/layout.h"
#include "checker/output/listing.h"

namespace fand {

enum class ProofPackage : std::uint8_t { Mathpartir, Bussproofs, Ebproof };

// The text widths of LaTeX's `article`, in points.
constexpr double kOneColumn = 345;
constexpr double kTwoColumns = 229;

struct LatexOptions {
  ProofPackage package = ProofPackage::Mathpartir;
  double width = kOneColumn;
  bool is_standalone = false;
};

// Each is a fragment for `\input`, or a whole document. Notation goes through macros, which it
// defines only if the document has not.
std::string figures_latex(const std::vector<Figure>& figures, const LatexOptions& options);
std::string listing_latex(const Calculus& calculus, const Listing& listing,
                          const LatexOptions& options);

}  // namespace fand
