#pragma once

#include <functional>
#include <list>
#include <mutex>

// What must not outlive the process, even if a signal ends it: children, and temporary files.

namespace fand {

// For `main`. From now on Ctrl-C, a closed pipe and the signals that a scheduler sends first run
// every live `Cleanup` and flush standard output, and then end the process as they would have.
void clean_up_on_signals();

// While this is held, a signal's cleaning waits. Whatever is made under it must be gone or have its
// `Cleanup` by then.
std::unique_lock<std::recursive_mutex> delay_cleanup();

// An action for a signal to take while this lives. The destructor does not take it.
class Cleanup {
 public:
  explicit Cleanup(std::function<void()> action);
  ~Cleanup();
  Cleanup(const Cleanup&) = delete;
  Cleanup& operator=(const Cleanup&) = delete;

 private:
  std::list<std::function<void()>>::iterator place_;
};

}  // namespace fand
