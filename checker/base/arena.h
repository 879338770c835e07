#pragma once

#include <cstddef>
#include <vector>

#include "checker/base/pages.h"

namespace fand {

// Bump allocation for objects without destructors. Memory is reused after `release`.
class Arena {
 public:
  struct Mark {
    std::size_t chunks_in_use = 0;
    std::byte* next = nullptr;
    std::byte* end = nullptr;
  };

  // `bytes` must be a multiple of the alignment of a pointer.
  void* allocate(std::size_t bytes) {
    if (static_cast<std::size_t>(top_.end - top_.next) < bytes) {
      grow(bytes);
    }
    void* block = top_.next;
    top_.next += bytes;
    return block;
  }

  template <typename T>
  T* allocate_array(std::size_t count) {
    return static_cast<T*>(allocate(count * sizeof(T)));  // NOLINT(bugprone-sizeof-expression)
  }

  [[nodiscard]] Mark mark() const { return top_; }
  void release(const Mark& mark) { top_ = mark; }
  void clear() { top_ = {}; }

 private:
  void grow(std::size_t bytes);

  std::vector<Pages> chunks_;
  Mark top_;
};

}  // namespace fand
