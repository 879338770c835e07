#include "checker/base/interruption.h"

#include <atomic>

namespace fand {
namespace {

std::atomic<bool> interrupted = false;

struct sigaction second_interrupt{};

void note_interruption(int signal) {
  interrupted = true;
  if (signal == SIGINT) {
    sigaction(SIGINT, &second_interrupt, nullptr);
  }
}

}  // namespace

Interruptible::Interruptible() {
  sigaction(SIGINT, nullptr, &second_interrupt);
  for (std::size_t place = 0; place < kSignals.size(); ++place) {
    struct sigaction action{};
    action.sa_handler = note_interruption;
    action.sa_flags = SA_RESTART;
    sigaction(kSignals[place], nullptr, &before_[place]);
    // A run under `nohup` is meant to outlive its terminal.
    if (kSignals[place] != SIGHUP || before_[place].sa_handler != SIG_IGN) {
      sigaction(kSignals[place], &action, nullptr);
    }
  }
}

Interruptible::~Interruptible() {
  for (std::size_t place = 0; place < kSignals.size(); ++place) {
    sigaction(kSignals[place], &before_[place], nullptr);
  }
  interrupted = false;
}

bool is_interrupted() {
  return interrupted;
}

}  // namespace fand
