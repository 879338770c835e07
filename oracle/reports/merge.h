#pragma once

#include <vector>

#include "checker/base/source.h"
#include "checker/output/json.h"

namespace fand {

// One report for several of `test`, or several of `fuzz`, merged ones included. A finding is kept
// once, and a run that is given twice is counted once. Throws if they do not belong together.
Json merge_reports(const std::vector<SourcePtr>& files);

// The findings, and then the summary.
std::string report_text(const Json& report);

}  // namespace fand
