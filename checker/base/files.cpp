#include "checker/base/files.h"

#include <cerrno>
#include <cstdlib>

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include "checker/base/diagnostic.h"

namespace fand {
namespace {

namespace fs = std::filesystem;

std::error_code last_error() {
  return {errno, std::generic_category()};
}

[[noreturn]] void throw_unwritable(const fs::path& path, std::error_code error) {
  throw Error(Diagnostic(Code::Unwritable,
                         fmt::format("cannot write `{}`: {}", path.string(), error.message())));
}

std::error_code write_whole(const fs::path& path, std::string_view text, bool is_executable) {
  const int file =
      open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, is_executable ? 0777 : 0666);
  if (file < 0) {
    return last_error();
  }
  std::error_code error;
  while (!text.empty() && !error) {
    const ssize_t written = write(file, text.data(), text.size());
    error = written < 0 && errno != EINTR ? last_error() : error;
    text.remove_prefix(std::max<ssize_t>(written, 0));
  }
  return close(file) != 0 && !error ? last_error() : error;
}

// Writes a draft beside the file, which takes the file's place if `keeps`, and else is removed.
void write_draft(const fs::path& given, std::string_view text, bool is_executable, bool keeps) {
  std::error_code error;
  std::error_code ignored;
  // A device or a pipe cannot be replaced, and a link is not meant to be.
  if (fs::is_other(given, ignored)) {
    error = keeps ? write_whole(given, text, false) : error;
  } else if (fs::is_directory(given, ignored)) {
    error = std::make_error_code(std::errc::is_a_directory);
  } else {
    const fs::path path =
        fs::is_symlink(given, ignored) ? fs::weakly_canonical(given, ignored) : given;
    if (path.has_parent_path()) {
      fs::create_directories(path.parent_path(), error);
    }
    const fs::path draft = fmt::format("{}.{}.tmp", path.string(), getpid());
    error = error ? error : write_whole(draft, text, is_executable);
    if (!error && keeps) {
      fs::rename(draft, path, error);
    }
    fs::remove(draft, ignored);
  }
  if (error) {
    throw_unwritable(given, error);
  }
}

}  // namespace

void write_atomically(const fs::path& path, std::string_view text, bool is_executable) {
  write_draft(path, text, is_executable, true);
}

void require_writable(const fs::path& path) {
  write_draft(path, {}, false, false);
}

TemporaryFolder::TemporaryFolder() {
  std::error_code error;
  std::string pattern = fs::absolute(fs::temp_directory_path(error) / "fand-XXXXXX", error);
  if (error || mkdtemp(pattern.data()) == nullptr) {
    throw_unwritable(pattern, error ? error : last_error());
  }
  path_ = pattern;
}

TemporaryFolder::~TemporaryFolder() {
  std::error_code ignored;
  fs::remove_all(path_, ignored);
}

}  // namespace fand
