#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "checker/base/files.h"

namespace fand::test {

std::filesystem::path in_project(const std::filesystem::path& relative);

// A file beside the running executable.
std::filesystem::path in_build(const std::string& name);

// The files directly in a folder of the project that have this ending, in order.
std::vector<std::filesystem::path> project_files(const std::string& folder,
                                                 const std::string& ending);

std::string read_file(const std::filesystem::path& path);
void write_file(const std::filesystem::path& path, std::string_view text);
std::vector<std::string> lines_of(const std::string& text);

// While it lives, the working directory is a new one, which holds only a link to examples/.
class ScratchDirectory {
 public:
  ScratchDirectory();
  ~ScratchDirectory();
  ScratchDirectory(const ScratchDirectory&) = delete;
  ScratchDirectory& operator=(const ScratchDirectory&) = delete;

 private:
  std::filesystem::path previous_;
  TemporaryFolder folder_;
};

}  // namespace fand::test
