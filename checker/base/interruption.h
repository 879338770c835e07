#pragma once

#include <array>
#include <csignal>

namespace fand {

// While this lives, Ctrl-C and the signals that a scheduler sends only set a flag, so that a long
// run can end in good order. A second Ctrl-C does what the first would have done.
class Interruptible {
 public:
  static constexpr std::array kSignals{SIGINT, SIGTERM, SIGHUP};

  Interruptible();
  ~Interruptible();
  Interruptible(const Interruptible&) = delete;
  Interruptible& operator=(const Interruptible&) = delete;

 private:
  std::array<struct sigaction, kSignals.size()> before_{};
};

bool is_interrupted();

}  // namespace fand
