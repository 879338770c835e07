#include "checker/base/files.h"

#include <cerrno>
#include <cstdlib>

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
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

std::error_code write_whole(const fs::path& path, std::string_view text, mode_t mode) {
  const int file = open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, mode);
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

// The draft gets the permissions of the file that it is to replace, and if it can, its owner.
std::error_code write_like(const fs::path& model, const fs::path& draft, std::string_view text,
                           bool is_executable) {
  struct stat old{};
  if (stat(model.c_str(), &old) != 0) {
    return write_whole(draft, text, is_executable ? 0777 : 0666);
  }
  if (access(model.c_str(), W_OK) != 0 && errno != ETXTBSY) {
    return last_error();
  }
  if (const std::error_code error = write_whole(draft, text, 0600)) {
    return error;
  }
  [[maybe_unused]] const int owned = chown(draft.c_str(), old.st_uid, old.st_gid);
  const mode_t mode = (old.st_mode & 0777U) | (is_executable ? (old.st_mode & 0444U) >> 2 : 0);
  return chmod(draft.c_str(), mode) == 0 ? std::error_code() : last_error();
}

// Writes a draft beside the file, which takes the file's place if `keeps`, and else is removed.
void write_draft(const fs::path& given, std::string_view text, bool is_executable, bool keeps) {
  std::error_code error;
  std::error_code ignored;
  // A device or a pipe cannot be replaced, and a link is not meant to be.
  if (fs::is_other(given, ignored)) {
    error = keeps ? write_whole(given, text, 0) : error;
  } else if (fs::is_directory(given, ignored)) {
    error = std::make_error_code(std::errc::is_a_directory);
  } else {
    const fs::path path =
        fs::is_symlink(given, ignored) ? fs::weakly_canonical(given, ignored) : given;
    const auto delay = delay_cleanup();
    if (path.has_parent_path()) {
      fs::create_directories(path.parent_path(), error);
    }
    const fs::path draft = fmt::format("{}.{}.tmp", path.string(), getpid());
    error = error ? error : write_like(path, draft, text, is_executable);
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
  const auto delay = delay_cleanup();
  std::error_code error;
  std::string pattern = fs::absolute(fs::temp_directory_path(error) / "fand-XXXXXX", error);
  if (error || mkdtemp(pattern.data()) == nullptr) {
    throw_unwritable(pattern, error ? error : last_error());
  }
  path_ = pattern;
  cleanup_.emplace([this] { remove(); });
}

TemporaryFolder::~TemporaryFolder() {
  remove();
}

void TemporaryFolder::remove() const {
  const auto delay = delay_cleanup();
  std::error_code ignored;
  fs::remove_all(path_, ignored);
}

}  // namespace fand
