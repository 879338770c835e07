#include "checker/base/files.h"

#include <cerrno>
#include <fstream>

#include <fmt/core.h>
#include <unistd.h>

#include "checker/base/diagnostic.h"

namespace fand {

void write_atomically(const std::filesystem::path& path, std::string_view text) {
  std::error_code error;
  if (path.has_parent_path()) {
    std::filesystem::create_directories(path.parent_path(), error);
  }
  const std::filesystem::path draft = fmt::format("{}.{}.tmp", path.string(), getpid());
  if (!error) {
    std::ofstream file(draft, std::ios::binary);
    file << text;
    file.close();
    error = file ? error : std::error_code(errno, std::generic_category());
  }
  if (!error) {
    std::filesystem::rename(draft, path, error);
  }
  if (error) {
    std::error_code ignored;
    std::filesystem::remove(draft, ignored);
    throw Error(Diagnostic(Code::Unwritable,
                           fmt::format("cannot write `{}`: {}", path.string(), error.message())));
  }
}

}  // namespace fand
