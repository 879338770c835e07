#pragma once

#include <cstddef>
#include <memory>
#include <vector>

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
  struct Chunk {
    std::unique_ptr<std::byte[]> bytes;
    std::size_t size = 0;
  };

  void grow(std::size_t bytes);

  std::vector<Chunk> chunks_;
  Mark top_;
};

}  // namespace fand
