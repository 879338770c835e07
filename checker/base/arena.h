#pragma once

#include <cstddef>
#include <vector>

#include "checker/base/pages.h"

namespace fand {

// Bump allocation for objects without destructors. Memory is reused once it is given back.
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

  // Gives back a block of this size, and all that was allocated after it.
  void rewind(void* block, std::size_t bytes) {
    if (static_cast<std::byte*>(block) + bytes != top_.next) [[unlikely]] {
      return_to_chunk_of(static_cast<std::byte*>(block));
    }
    top_.next = static_cast<std::byte*>(block);
  }

  [[nodiscard]] Mark mark() const { return top_; }
  void release(const Mark& mark) { top_ = mark; }
  void clear() { top_ = {}; }

  // In whole chunks.
  [[nodiscard]] std::size_t bytes_in_use() const;

 private:
  void grow(std::size_t bytes);
  void return_to_chunk_of(const std::byte* block);

  std::vector<Pages> chunks_;
  Mark top_;
};

}  // namespace fand
