#pragma once

#include "checker/output/json.h"
#include "oracle/languages/fand/comparison.h"

// What the definition of disjointness says of one pair, in words and in JSON.

namespace fand {

std::string definition_text(const Definition& definition, Printer& printer);
Json definition_json(const Definition& definition, Printer& printer);

std::string_view verdict_text(Agreement agreement);
// `is_accepted` is the algorithm's answer.
Status verdict_status(bool is_accepted, Agreement agreement);

}  // namespace fand
