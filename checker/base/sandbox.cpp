#include "checker/base/sandbox.h"

#include <array>
#include <cerrno>
#include <cstring>
#include <utility>

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <unistd.h>

#include "checker/base/diagnostic.h"
#include "checker/base/interruption.h"

namespace fand {
namespace {

// A message is the number of its strings, and then each string after its length.
void send_message(int socket, const Sandbox::Message& message) {
  std::string bytes;
  const auto add_number = [&](std::size_t number) {
    bytes.append(reinterpret_cast<const char*>(&number), sizeof number);
  };
  add_number(message.size());
  for (const std::string& text : message) {
    add_number(text.size());
    bytes += text;
  }
  // If the other side has gone, reading says so.
  for (std::string_view rest = bytes; !rest.empty();) {
    const ssize_t sent = send(socket, rest.data(), rest.size(), MSG_NOSIGNAL);
    rest.remove_prefix(sent < 0 ? rest.size() : sent);
  }
}

// Empty until all of it has come.
std::optional<Sandbox::Message> read_message(std::string_view bytes) {
  const auto take_number = [&](std::size_t& number) {
    if (bytes.size() < sizeof number) {
      return false;
    }
    std::memcpy(&number, bytes.data(), sizeof number);
    bytes.remove_prefix(sizeof number);
    return true;
  };
  Sandbox::Message message;
  std::size_t count = 0;
  if (!take_number(count)) {
    return std::nullopt;
  }
  for (std::size_t length = 0; message.size() < count; bytes.remove_prefix(length)) {
    if (!take_number(length) || length > bytes.size()) {
      return std::nullopt;
    }
    message.emplace_back(bytes.substr(0, length));
  }
  return message;
}

}  // namespace

void Sandbox::start() {
  std::array<int, 2> ends{-1, -1};
  const bool connected = socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) == 0;
  socket_.reset(ends[0]);
  const Descriptor other(ends[1]);
  child_.emplace([&] {
    const pid_t child = connected ? fork() : -1;
    if (child < 0) {
      throw Error(Diagnostic(Code::OutOfMemory, "cannot start a process"));
    }
    if (child == 0) {
      serve(other.get());
    }
    return child;
  });
}

// The copy keeps only its socket, leaves no core file, and lives just as long as its maker wants.
void Sandbox::serve(int socket) {
  constexpr int kOwn = 3;
  dup2(socket, kOwn);
  close_range(kOwn + 1, ~0U, 0);
  const int nothing = open("/dev/null", O_RDWR);
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    dup2(nothing, stream);
  }
  setpgid(0, 0);
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  const rlimit none{0, 0};
  setrlimit(RLIMIT_CORE, &none);
  for (const int each : Interruptible::kSignals) {
    std::signal(each, SIG_IGN);
  }
  for (const int each : {SIGSEGV, SIGBUS, SIGILL, SIGFPE, SIGABRT, SIGPIPE}) {
    std::signal(each, SIG_DFL);
  }
  const Descriptor own(kOwn);
  try {
    for (std::string bytes; own.read_into(bytes);) {
      if (const std::optional<Message> request = read_message(bytes)) {
        bytes.clear();
        send_message(kOwn, service_(*request));
      }
    }
  } catch (...) {
    _exit(1);
  }
  _exit(0);
}

std::variant<Sandbox::Message, Exit> Sandbox::ask(const Message& request, double seconds) {
  if (!child_) {
    start();
  }
  send_message(socket_.get(), request);
  std::string bytes;
  for (const Deadline deadline(seconds); !deadline.has_passed();) {
    if (!wait_for_input({socket_.get()})) {
      continue;
    }
    if (!socket_.read_into(bytes)) {
      return discard();
    }
    if (std::optional<Message> reply = read_message(bytes)) {
      return std::move(*reply);
    }
  }
  discard();
  return Exit{Exit::Kind::TimedOut};
}

Exit Sandbox::discard() {
  const Exit exit = child_ ? child_->end() : Exit();
  child_.reset();
  socket_.reset();
  return exit;
}

}  // namespace fand
