#pragma once

#include "oracle/theorems/findings.h"

// What the cases that met the theorems' premises were like.

namespace fand {

Json coverage_json(const Coverage& coverage);
std::string coverage_text(const std::vector<Finding>& findings);
// One page that needs nothing else.
std::string coverage_page(const std::string& calculus, const std::vector<Finding>& findings);

}  // namespace fand
