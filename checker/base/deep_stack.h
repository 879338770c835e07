#pragma once

#include <cstdint>
#include <functional>

// Traversals recurse, and a chain of a million `let`s is a term a million deep. So work runs on
// a very large stack, and every unbounded recursion asks whether there is room left.

namespace fand {

// Runs `work` on a stack of up to 1 GiB, of which only the pages touched cost memory.
// An exception passes through to the caller.
void on_deep_stack(const std::function<void()>& work);
// The same on several threads at once. The first exception passes through, once all have ended.
void on_deep_stacks(unsigned threads, const std::function<void()>& work);

// In bytes, of this thread's.
std::size_t stack_in_use();

namespace detail {
extern thread_local constinit std::uintptr_t stack_floor;
bool below_stack_floor();
}  // namespace detail

inline bool stack_is_low() {
  const auto here = reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0));
  return here < detail::stack_floor && detail::below_stack_floor();
}

[[noreturn]] void throw_too_deep();

inline void check_stack() {
  if (stack_is_low()) {
    throw_too_deep();
  }
}

}  // namespace fand
