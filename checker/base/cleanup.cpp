#include "checker/base/cleanup.h"

#include <array>
#include <atomic>
#include <csignal>
#include <cstdio>

#include <pthread.h>
#include <semaphore.h>
#include <unistd.h>

namespace fand {
namespace {

constexpr std::array kEndingSignals{SIGINT, SIGTERM, SIGHUP, SIGPIPE};

struct Cleanups {
  std::recursive_mutex mutex;
  std::list<std::function<void()>> actions;  // Newest first.
};

// It is never destroyed, since a signal may come while the process exits.
Cleanups& cleanups() {
  static Cleanups& all = *new Cleanups();
  return all;
}

sem_t signalled;
std::atomic<int> ending_signal = 0;

// A handler may do next to nothing, so it wakes a thread.
void wake_cleaner(int signal) {
  ending_signal = signal;
  sem_post(&signalled);
  // This thread's write has failed, and it must not go on to report that.
  while (signal == SIGPIPE) {  // NOLINT(bugprone-infinite-loop)
    pause();
  }
}

void* clean_and_end(void* /*argument*/) {
  while (sem_wait(&signalled) != 0) {
  }
  const int signal = ending_signal;
  // If the flush blocks, the same signal ends the process at once.
  std::signal(signal, SIG_DFL);
  const auto for_good = delay_cleanup();
  for (const std::function<void()>& action : cleanups().actions) {
    action();
  }
  if (signal != SIGPIPE) {
    std::signal(SIGPIPE, SIG_DFL);
    std::fflush(stdout);
  }
  std::raise(signal);
  return nullptr;
}

}  // namespace

void clean_up_on_signals() {
  constexpr std::size_t kStackBytes = std::size_t{512} << 10;
  sem_init(&signalled, 0, 0);
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, kStackBytes);
  pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
  pthread_t cleaner{};
  const bool started = pthread_create(&cleaner, &attributes, clean_and_end, nullptr) == 0;
  pthread_attr_destroy(&attributes);
  for (const int signal : kEndingSignals) {
    struct sigaction action{};
    sigaction(signal, nullptr, &action);
    if (started && action.sa_handler != SIG_IGN) {
      action.sa_handler = wake_cleaner;
      action.sa_flags = SA_RESTART;
      sigaction(signal, &action, nullptr);
    }
  }
}

std::unique_lock<std::recursive_mutex> delay_cleanup() {
  return std::unique_lock(cleanups().mutex);
}

Cleanup::Cleanup(std::function<void()> action) {
  const auto delay = delay_cleanup();
  place_ = cleanups().actions.insert(cleanups().actions.begin(), std::move(action));
}

Cleanup::~Cleanup() {
  const auto delay = delay_cleanup();
  cleanups().actions.erase(place_);
}

}  // namespace fand
