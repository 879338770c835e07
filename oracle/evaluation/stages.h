#pragma once

#include <string>
#include <vector>

#include "checker/programs/inquiry.h"
#include "native/frontend/options.h"

// The forms that a checked program takes on its way to being run, as `elab` prints them.

namespace fand {

// Those of all calculi, earliest first.
std::vector<std::string> stage_names();

// Throws if the program has no such stage; or, if `verifies`, when the stage has typing rules and
// they reject it.
std::string stage_text(Inquiry& inquiry, const Answer& answer, const std::string& stage,
                       const native::Options& options, bool verifies);

}  // namespace fand
