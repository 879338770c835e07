#pragma once

#include <algorithm>

#include <sys/mman.h>
#include <sys/resource.h>

#include "native/runtime/value.h"

namespace fand::runtime {

// The process's limit on a kind of memory.
inline std::size_t limit_in_words(int resource) {
  rlimit limit{};
  return (getrlimit(resource, &limit) == 0 ? limit.rlim_cur : SIZE_MAX) / sizeof(Word);
}

// Reserved addresses, of which only the pages touched cost memory. It is empty if there are none.
class Region {
 public:
  Region() = default;
  Region(const Region&) = delete;
  Region& operator=(const Region&) = delete;
  ~Region() { release(); }

  // A stack does not count towards a limit on data.
  bool reserve(std::size_t words, bool is_stack = false) {
    release();
    words = (words + kPage - 1) / kPage * kPage;
    void* const start =
        mmap(nullptr, words * sizeof(Word), PROT_READ | PROT_WRITE,
             MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | (is_stack ? MAP_GROWSDOWN : 0), -1, 0);
    if (start == MAP_FAILED) {
      return false;
    }
    begin = static_cast<Word*>(start);
    end = begin + words;
    // A short run stays near the ends, and a long one is spared most page faults.
    if (words > 2 * kEdge) {
      madvise(begin + kEdge, (words - 2 * kEdge) * sizeof(Word), MADV_HUGEPAGE);
    }
    return true;
  }

  void release() {
    if (begin != nullptr) {
      munmap(begin, size() * sizeof(Word));
    }
    begin = end = nullptr;
  }

  // Gives the memory back, but for a little at the start, and keeps the addresses.
  void discard() const {
    if (size() > kEdge) {
      madvise(begin + kEdge, (size() - kEdge) * sizeof(Word), MADV_DONTNEED);
    }
  }

  [[nodiscard]] std::size_t size() const { return end - begin; }
  [[nodiscard]] bool holds(Word object) const {
    return object - reinterpret_cast<Word>(begin) < size() * sizeof(Word);
  }

  Word* begin = nullptr;
  Word* end = nullptr;

 private:
  static constexpr std::size_t kPage = (std::size_t{64} << 10) / sizeof(Word);
  static constexpr std::size_t kEdge = (std::size_t{4} << 20) / sizeof(Word);
};

}  // namespace fand::runtime
