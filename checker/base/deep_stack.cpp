#include "checker/base/deep_stack.h"

#include <algorithm>
#include <exception>
#include <limits>
#include <list>
#include <utility>

#include <pthread.h>
#include <sys/mman.h>
#include <sys/resource.h>

#include "checker/base/diagnostic.h"

namespace fand {
namespace {

constexpr std::uintptr_t kUnknownFloor = std::numeric_limits<std::uintptr_t>::max();
constexpr std::size_t kMebibyte = std::size_t{1} << 20;
constexpr std::size_t kLargestStack = 1024 * kMebibyte;
constexpr std::size_t kSmallestStack = 8 * kMebibyte;
constexpr std::size_t kReserve = std::size_t{256} << 10;

thread_local constinit std::uintptr_t stack_top = 0;

std::size_t limit_on(int resource) {
  rlimit limit{};
  return getrlimit(resource, &limit) == 0 ? limit.rlim_cur : SIZE_MAX;
}

// A limit on addresses counts every page of each stack, touched or not.
std::size_t stack_bytes(unsigned threads) {
  const std::size_t share =
      std::min(limit_on(RLIMIT_DATA) / 2, limit_on(RLIMIT_AS) / 8 / std::max(threads, 1U));
  return std::clamp(share / kMebibyte * kMebibyte, kSmallestStack, kLargestStack);
}

class DeepThread {
 public:
  DeepThread(const std::function<void()>& work, std::size_t bytes) : work_(work), bytes_(bytes) {
    // Marked as a stack, it does not count towards a limit on data.
    stack_ = mmap(nullptr, bytes, PROT_READ | PROT_WRITE,
                  MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_GROWSDOWN, -1, 0);
    if (stack_ == MAP_FAILED) {
      return;
    }
    // Shallow work touches few pages, and deep work is spared most page faults.
    madvise(stack_, bytes - kMebibyte, MADV_HUGEPAGE);
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstack(&attributes, stack_, bytes);
    is_running_ = pthread_create(&thread_, &attributes, run, this) == 0;
    pthread_attr_destroy(&attributes);
  }

  DeepThread(const DeepThread&) = delete;
  DeepThread& operator=(const DeepThread&) = delete;

  ~DeepThread() {
    if (is_running_) {
      pthread_join(thread_, nullptr);
    }
    if (stack_ != MAP_FAILED) {
      munmap(stack_, bytes_);
    }
  }

  // If no thread could be started, the work is done now, on the caller's stack.
  std::exception_ptr finish() {
    if (std::exchange(is_running_, false)) {
      pthread_join(thread_, nullptr);
    } else {
      run(this);
    }
    return failure_;
  }

 private:
  static void* run(void* argument) {
    DeepThread& self = *static_cast<DeepThread*>(argument);
    try {
      self.work_();
    } catch (...) {
      self.failure_ = std::current_exception();
    }
    return nullptr;
  }

  const std::function<void()>& work_;
  std::size_t bytes_;
  void* stack_ = MAP_FAILED;
  pthread_t thread_{};
  bool is_running_ = false;
  std::exception_ptr failure_;
};

void find_own_stack() {
  pthread_attr_t attributes;
  void* lowest = nullptr;
  std::size_t size = 0;
  if (pthread_getattr_np(pthread_self(), &attributes) == 0) {
    pthread_attr_getstack(&attributes, &lowest, &size);
    pthread_attr_destroy(&attributes);
  }
  detail::stack_floor = reinterpret_cast<std::uintptr_t>(lowest) + kReserve;
  stack_top = reinterpret_cast<std::uintptr_t>(lowest) + size;
}

}  // namespace

namespace detail {

thread_local constinit std::uintptr_t stack_floor = kUnknownFloor;

bool below_stack_floor() {
  if (stack_floor == kUnknownFloor) {
    find_own_stack();
  }
  return reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0)) < stack_floor;
}

}  // namespace detail

std::size_t stack_in_use() {
  if (detail::stack_floor == kUnknownFloor) {
    find_own_stack();
  }
  const auto here = reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0));
  return stack_top - std::min(here, stack_top);
}

void on_deep_stack(const std::function<void()>& work) {
  on_deep_stacks(1, work);
}

void on_deep_stacks(unsigned threads, const std::function<void()>& work) {
  std::list<DeepThread> started;
  for (unsigned count = 0; count < threads; ++count) {
    started.emplace_back(work, stack_bytes(threads));
  }
  std::exception_ptr first;
  for (DeepThread& thread : started) {
    const std::exception_ptr failure = thread.finish();
    first = first ? first : failure;
  }
  if (first) {
    std::rethrow_exception(first);
  }
}

void throw_too_deep() {
  throw Error(Diagnostic(Code::TooDeep, "the work goes deeper than the stack allows")
                  .help("a rule whose premise is larger than its conclusion may never stop"));
}

}  // namespace fand
