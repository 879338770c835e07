#pragma once

#include <string>
#include <vector>

#include "checker/output/json.h"
#include "oracle/theorems/mutants.h"

// What `fand test --mutants` says.

namespace fand {

std::string mutants_text(const std::vector<Mutant>& mutants);
Json mutant_json(const Mutant& mutant);

}  // namespace fand
