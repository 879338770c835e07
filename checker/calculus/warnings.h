#pragma once

#include <vector>

#include "checker/base/diagnostic.h"
#include "checker/calculus/calculus.h"

namespace fand {

// About what a user's rule files say, but are unlikely to mean.
std::vector<Diagnostic> warnings_about(const spec::Calculus& calculus);

}  // namespace fand
