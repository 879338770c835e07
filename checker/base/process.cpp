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
#include <sys/ioctl.h>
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

// If SIGCHLD is ignored, which a process inherits, the system throws children's statuses away.
void keep_exit_statuses() {
  struct sigaction action{};
  sigaction(SIGCHLD, nullptr, &action);
  if (action.sa_handler == SIG_IGN || (action.sa_flags & SA_NOCLDWAIT) != 0) {
    action.sa_handler = action.sa_handler == SIG_IGN ? SIG_DFL : action.sa_handler;
    action.sa_flags &= ~SA_NOCLDWAIT;
    sigaction(SIGCHLD, &action, nullptr);
  }
}

// Takes what the two pipes hold, after a moment's wait. False if they hold nothing.
bool read_some(std::array<Descriptor, 2>& readers, ProcessResult& result, std::size_t most_bytes) {
  const auto ready = wait_for_input({readers[0].get(), readers[1].get()});
  if (ready && !readers[*ready].read_into(*ready == 0 ? result.out : result.err)) {
    readers[*ready].reset();
  }
  result.err.resize(std::min(result.err.size(), most_bytes));
  return ready.has_value();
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
  while (waitpid(child, &status, 0) < 0) {
    if (errno != EINTR) {
      return {Exit::Kind::Killed, 0};  // Its status is lost, and must not pass for success.
    }
  }
  return WIFEXITED(status) ? Exit{Exit::Kind::Exited, WEXITSTATUS(status)}
                           : Exit{Exit::Kind::Killed, WTERMSIG(status)};
}

Child::Child(const std::function<pid_t()>& start) {
  keep_exit_statuses();
  const auto delay = delay_cleanup();
  id_ = start();
  cleanup_.emplace([id = id_] { reap(id); });
}

Child::~Child() {
  if (cleanup_) {
    end();
  }
}

bool Child::has_ended() const {
  siginfo_t information{};
  return waitid(P_PID, id_, &information, WEXITED | WNOHANG | WNOWAIT) != 0 ||
         information.si_pid != 0;
}

Exit Child::end() {
  const auto delay = delay_cleanup();
  cleanup_.reset();
  return reap(id_);
}

ProcessResult run_process(const std::vector<std::string>& arguments, std::optional<double> seconds,
                          std::size_t most_bytes) {
  std::array<Descriptor, 2> readers;
  Child child([&] { return spawn(arguments, readers); });
  const Deadline deadline(seconds);
  ProcessResult result;
  while (!child.has_ended() && !deadline.has_passed() && result.out.size() <= most_bytes) {
    read_some(readers, result, most_bytes);
  }
  const bool has_ended = child.has_ended();
  // What the child has started may hold the pipes open, and gets a moment to pass its output on.
  constexpr double kGrace = 0.1;
  for (const Stopwatch clock; has_ended && readers[0].get() >= 0 && clock.seconds() < kGrace &&
                              result.out.size() <= most_bytes &&
                              read_some(readers, result, most_bytes);) {
  }
  result.exit = child.end();
  for (std::size_t stream = 0; stream < readers.size(); ++stream) {
    std::string& text = stream == 0 ? result.out : result.err;
    int waiting = 0;
    ioctl(readers[stream].get(), FIONREAD, &waiting);
    for (const std::size_t end = text.size() + waiting;
         text.size() < end && readers[stream].read_into(text);) {
    }
  }
  if (result.out.size() > most_bytes) {
    result.exit = {Exit::Kind::Flooded};
  } else if (!has_ended) {
    result.exit = {Exit::Kind::TimedOut};
  }
  return result;
}

}  // namespace fand
