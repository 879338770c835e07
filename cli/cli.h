#pragma once

#include <string>
#include <vector>

#include "cli/options.h"

namespace fand::cli {

// The `fand` command. `arguments` lacks the program's name. Returns the exit status.
int execute(const std::vector<std::string>& arguments, Streams& streams);

}  // namespace fand::cli
