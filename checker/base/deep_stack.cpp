#include "checker/base/deep_stack.h"

#include <exception>
#include <limits>

#include <pthread.h>
#include <sys/mman.h>

#include "checker/base/diagnostic.h"

namespace fand {
namespace {

constexpr std::uintptr_t kUnknownFloor = std::numeric_limits<std::uintptr_t>::max();
constexpr std::size_t kLargestStack = std::size_t{1} << 30;
constexpr std::size_t kSmallestStack = std::size_t{16} << 20;
constexpr std::size_t kReserve = std::size_t{256} << 10;

struct Job {
  const std::function<void()>* work = nullptr;
  std::exception_ptr failure;
};

struct StackExtent {
  std::byte* lowest = nullptr;
  std::size_t size = 0;
};

StackExtent own_stack() {
  pthread_attr_t attributes;
  void* lowest = nullptr;
  std::size_t size = 0;
  if (pthread_getattr_np(pthread_self(), &attributes) == 0) {
    pthread_attr_getstack(&attributes, &lowest, &size);
    pthread_attr_destroy(&attributes);
  }
  return {static_cast<std::byte*>(lowest), size};
}

// Shallow work touches few pages, and deep work is spared most page faults.
void use_huge_pages_deep_down() {
  constexpr std::size_t kShallow = std::size_t{1} << 20;
  if (const StackExtent stack = own_stack(); stack.size > kShallow) {
    madvise(stack.lowest, stack.size - kShallow, MADV_HUGEPAGE);
  }
}

void* run_job(void* argument) {
  Job& job = *static_cast<Job*>(argument);
  use_huge_pages_deep_down();
  try {
    (*job.work)();
  } catch (...) {
    job.failure = std::current_exception();
  }
  return nullptr;
}

bool run_on_thread(Job& job, std::size_t stack_bytes) {
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, stack_bytes);
  pthread_t thread{};
  const bool started = pthread_create(&thread, &attributes, run_job, &job) == 0;
  pthread_attr_destroy(&attributes);
  if (started) {
    pthread_join(thread, nullptr);
  }
  return started;
}

}  // namespace

namespace detail {

thread_local constinit std::uintptr_t stack_floor = kUnknownFloor;

bool below_stack_floor() {
  if (stack_floor == kUnknownFloor) {
    stack_floor = reinterpret_cast<std::uintptr_t>(own_stack().lowest) + kReserve;
  }
  return reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0)) < stack_floor;
}

}  // namespace detail

void on_deep_stack(const std::function<void()>& work) {
  Job job{&work, nullptr};
  std::size_t bytes = kLargestStack;
  while (bytes >= kSmallestStack && !run_on_thread(job, bytes)) {
    bytes /= 4;
  }
  if (bytes < kSmallestStack) {
    run_job(&job);
  }
  if (job.failure) {
    std::rethrow_exception(job.failure);
  }
}

void throw_too_deep() {
  throw Error(Diagnostic(Code::TooDeep, "the work goes deeper than the stack allows")
                  .help("a rule whose premise is larger than its conclusion may never stop"));
}

}  // namespace fand
