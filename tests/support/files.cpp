#include "tests/support/files.h"

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <sstream>

namespace fand::test {

namespace fs = std::filesystem;

fs::path in_project(const fs::path& relative) {
  return fs::path(FAND_SOURCE_DIR) / relative;
}

std::filesystem::path in_build(const std::string& name) {
  return std::filesystem::canonical("/proc/self/exe").replace_filename(name);
}

std::vector<fs::path> project_files(const std::string& folder, const std::string& ending) {
  std::vector<fs::path> paths;
  for (const fs::directory_entry& entry : fs::directory_iterator(in_project(folder))) {
    if (entry.is_regular_file() && entry.path().string().ends_with(ending)) {
      paths.push_back(entry.path());
    }
  }
  std::ranges::sort(paths);
  return paths;
}

std::string read_file(const fs::path& path) {
  std::ifstream file(path, std::ios::binary);
  if (!file) {
    throw std::runtime_error("cannot read " + path.string());
  }
  std::ostringstream text;
  text << file.rdbuf();
  return text.str();
}

void write_file(const fs::path& path, std::string_view text) {
  fs::create_directories(fs::absolute(path).parent_path());
  std::ofstream(path, std::ios::binary) << text;
}

std::vector<std::string> lines_of(const std::string& text) {
  std::vector<std::string> lines;
  std::istringstream stream(text);
  for (std::string line; std::getline(stream, line);) {
    lines.push_back(line);
  }
  return lines;
}

ScratchDirectory::ScratchDirectory() : previous_(fs::current_path()) {
  fs::create_directory_symlink(in_project("examples"), folder_.path() / "examples");
  fs::current_path(folder_.path());
}

ScratchDirectory::~ScratchDirectory() {
  std::error_code ignored;
  fs::current_path(previous_, ignored);
}

}  // namespace fand::test
