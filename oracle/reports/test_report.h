#pragma once

#include <vector>

#include "oracle/campaign/shard.h"
#include "oracle/reports/finding_report.h"

// The report of `fand test`. Its summary is made from its JSON, so that merged reports read alike.

namespace fand {

Json test_report(const std::vector<Finding>& findings, const Replay& replay, const Shard& shard,
                 bool is_complete);

// A theorem's counterexamples, each with its `case` and `replay`.
std::vector<Json> refutations_of(const Json& theorem);
// Without the derivations.
std::string brief_refutation_text(const Json& refutation);

std::string test_summary_text(const Json& report);

}  // namespace fand
