#include "checker/base/process.h"

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <system_error>
#include <utility>

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include "checker/base/diagnostic.h"
#include "checker/base/interruption.h"

namespace fand {
namespace {

[[noreturn]] void throw_cannot_run(const std::string& program, int error) {
  throw Error(Diagnostic(Code::Toolchain, fmt::format("cannot run `{}`: {}", program,
                                                      std::generic_category().message(error))));
}

// The child leads a new process group. `readers` get its standard output and error.
pid_t spawn(std::vector<std::string> arguments, std::array<Descriptor, 2>& readers) {
  std::vector<char*> pointers(arguments.size() + 1);
  std::ranges::transform(arguments, pointers.begin(),
                         [](std::string& word) { return word.data(); });
  std::array<Descriptor, 2> writers;
  for (std::size_t stream = 0; stream < 2; ++stream) {
    std::array<int, 2> ends{};
    if (pipe2(ends.data(), O_CLOEXEC) != 0) {
      throw_cannot_run(arguments[0], errno);
    }
    readers[stream].reset(ends[0]);
    writers[stream].reset(ends[1]);
  }
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_adddup2(&actions, writers[0].get(), STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&actions, writers[1].get(), STDERR_FILENO);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
  pid_t child = 0;
  const int error =
      posix_spawnp(&child, pointers[0], &actions, &attributes, pointers.data(), environ);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) {
    throw_cannot_run(arguments[0], error);
  }
  return child;
}

bool has_ended(pid_t child) {
  siginfo_t information{};
  return waitid(P_PID, child, &information, WEXITED | WNOHANG | WNOWAIT) != 0 ||
         information.si_pid != 0;
}

}  // namespace

void Descriptor::reset(int number) {
  if (number_ >= 0) {
    close(number_);
  }
  number_ = number;
}

bool Descriptor::read_into(std::string& text) const {
  std::array<char, 16384> buffer;
  const ssize_t count = read(number_, buffer.data(), buffer.size());
  text.append(buffer.data(), std::max<ssize_t>(count, 0));
  return count > 0 || (count < 0 && errno == EINTR);
}

std::optional<std::size_t> wait_for_input(const std::vector<int>& files) {
  constexpr int kMilliseconds = 20;
  std::vector<pollfd> watched(files.size());
  std::ranges::transform(files, watched.begin(), [](int file) { return pollfd{file, POLLIN, 0}; });
  poll(watched.data(), watched.size(), std::ranges::max(files) < 0 ? 1 : kMilliseconds);
  const auto ready = std::ranges::find_if(watched, [](pollfd each) { return each.revents != 0; });
  return ready == watched.end() ? std::nullopt : std::optional(ready - watched.begin());
}

Exit reap(pid_t child) {
  kill(-child, SIGKILL);
  kill(child, SIGKILL);
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  return WIFEXITED(status) ? Exit{Exit::Kind::Exited, WEXITSTATUS(status)}
                           : Exit{Exit::Kind::Killed, WTERMSIG(status)};
}

ProcessResult run_process(const std::vector<std::string>& arguments, std::optional<double> seconds,
                          std::size_t most_bytes) {
  std::array<Descriptor, 2> readers;
  const pid_t child = spawn(arguments, readers);
  const Deadline deadline(seconds);
  ProcessResult result;
  // What the child has started may keep the pipes open, so their end is not awaited.
  for (bool ended = false; !deadline.has_passed() && result.out.size() <= most_bytes;) {
    if (const auto ready = wait_for_input({readers[0].get(), readers[1].get()})) {
      if (!readers[*ready].read_into(*ready == 0 ? result.out : result.err)) {
        readers[*ready].reset();
      }
      result.err.resize(std::min(result.err.size(), most_bytes));
    } else if (std::exchange(ended, has_ended(child))) {
      result.exit = reap(child);
      return result;
    }
  }
  result.exit = reap(child);
  result.exit.kind = deadline.has_passed() ? Exit::Kind::TimedOut : result.exit.kind;
  return result;
}

}  // namespace fand
