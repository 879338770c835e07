#pragma once

#include <filesystem>
#include <string>

namespace fand::native {

// Links an object file with the run-time system, by the system's `cc`. On failure it throws, and
// leaves any old file as it was.
void write_executable(const std::string& object, const std::filesystem::path& path);

}  // namespace fand::native
