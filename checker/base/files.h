#pragma once

#include <filesystem>
#include <string_view>

namespace fand {

// Writes the whole file or, on failure, throws and leaves any old one as it was. Makes its folder.
void write_atomically(const std::filesystem::path& path, std::string_view text);

}  // namespace fand
