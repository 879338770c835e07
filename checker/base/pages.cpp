#include "checker/base/pages.h"

#include <cstdlib>
#include <new>

#include <sys/mman.h>

namespace fand {
namespace {

constexpr std::size_t kHugePage = std::size_t{2} << 20;

}  // namespace

void FreePages::operator()(std::byte* start) const {
  if (bytes < kHugePage) {
    std::free(start);
  } else {
    munmap(start, bytes);
  }
}

Pages allocate_pages(std::size_t bytes) {
  void* start = bytes < kHugePage ? std::calloc(bytes, 1)
                                  : mmap(nullptr, bytes, PROT_READ | PROT_WRITE,
                                         MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (start == nullptr || start == MAP_FAILED) {
    throw std::bad_alloc();
  }
  if (bytes >= kHugePage) {
    madvise(start, bytes, MADV_HUGEPAGE);
  }
  return {static_cast<std::byte*>(start), FreePages{bytes}};
}

}  // namespace fand
