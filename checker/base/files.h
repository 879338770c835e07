#pragma once

#include <filesystem>
#include <optional>
#include <string_view>

#include "checker/base/cleanup.h"

namespace fand {

// Writes the whole file or, on failure, throws and leaves any old one as it was. Makes its folder.
// A file that is replaced keeps its permissions.
void write_atomically(const std::filesystem::path& path, std::string_view text,
                      bool is_executable = false);

// Throws unless a file could be written there, so that long work is not begun in vain.
void require_writable(const std::filesystem::path& path);

// A new, private folder, which goes with all that it holds.
class TemporaryFolder {
 public:
  TemporaryFolder();
  ~TemporaryFolder();
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

 private:
  void remove() const;

  std::filesystem::path path_;
  std::optional<Cleanup> cleanup_;
};

}  // namespace fand
