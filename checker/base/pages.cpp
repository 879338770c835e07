#include "checker/base/pages.h"

#include <cstdlib>
#include <cstring>
#include <new>
#include <utility>
#include <vector>

#include <sys/mman.h>

namespace fand {
namespace {

constexpr std::size_t kHugePage = std::size_t{2} << 20;

void release(std::byte* start, std::size_t bytes) {
  if (bytes < kHugePage) {
    std::free(start);
  } else {
    munmap(start, bytes);
  }
}

// Blocks that this thread has finished with. Using one again spares its page faults.
class Spares {
 public:
  Spares() = default;
  Spares(const Spares&) = delete;
  Spares& operator=(const Spares&) = delete;
  ~Spares() {
    is_gone = true;
    for (const auto& [start, bytes] : blocks_) {
      release(start, bytes);
    }
  }

  std::byte* take(std::size_t bytes) {
    for (auto block = blocks_.end(); block != blocks_.begin();) {
      if ((--block)->second == bytes) {
        std::byte* const start = block->first;
        blocks_.erase(block);
        bytes_ -= bytes;
        return start;
      }
    }
    return nullptr;
  }

  bool keep(std::byte* start, std::size_t bytes) {
    constexpr std::size_t kMostBytes = std::size_t{16} << 20;
    if (bytes_ + bytes > kMostBytes) {
      return false;
    }
    blocks_.emplace_back(start, bytes);
    bytes_ += bytes;
    return true;
  }

  // A static object may free its pages after the thread's own have been destroyed.
  static inline thread_local bool is_gone = false;

 private:
  std::vector<std::pair<std::byte*, std::size_t>> blocks_;
  std::size_t bytes_ = 0;
};

thread_local Spares spares;

}  // namespace

void FreePages::operator()(std::byte* start) const {
  if (Spares::is_gone || !spares.keep(start, bytes)) {
    release(start, bytes);
  }
}

Pages allocate_pages(std::size_t bytes, Contents contents) {
  void* start = Spares::is_gone ? nullptr : spares.take(bytes);
  if (start == nullptr && bytes >= kHugePage) {
    start = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (start == MAP_FAILED) {
      throw std::bad_alloc();
    }
    madvise(start, bytes, MADV_HUGEPAGE);
    return {static_cast<std::byte*>(start), FreePages{bytes}};
  }
  start = start == nullptr ? std::malloc(bytes) : start;
  if (start == nullptr) {
    throw std::bad_alloc();
  }
  if (contents == Contents::Zeros) {
    std::memset(start, 0, bytes);
  }
  return {static_cast<std::byte*>(start), FreePages{bytes}};
}

}  // namespace fand
