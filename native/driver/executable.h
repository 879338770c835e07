#pragma once

#include <filesystem>

#include "native/backend/llvm.h"

namespace fand::native {

// Links object files with the run-time system, by the system's `cc`. On failure it throws, and
// leaves any old file as it was.
void write_executable(const ObjectFiles& objects, const std::filesystem::path& path);

}  // namespace fand::native
