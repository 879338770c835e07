#pragma once

#include <string>

#include "checker/figures/layout.h"

// Derivations for the web and for slides.

namespace fand {

// For HTML and XML, where it stays text.
std::string markup_escaped(std::string_view text);

std::string figures_svg(const std::vector<Figure>& figures, double width);

// One page that needs nothing else. The roots are of views.
std::string derivations_html(const Derivations& derivations,
                             const std::vector<Derivations::NodeId>& roots, std::string_view title);

}  // namespace fand
