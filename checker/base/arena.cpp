#include "checker/base/arena.h"

#include <algorithm>
#include <functional>

namespace fand {

void Arena::grow(std::size_t bytes) {
  constexpr std::size_t kSmallestChunk = std::size_t{32} << 10;
  constexpr std::size_t kMostDoublings = 8;
  const std::size_t index = top_.chunks_in_use;
  if (index == chunks_.size()) {
    chunks_.emplace_back();
  }
  Pages& chunk = chunks_[index];
  if (chunk.get_deleter().bytes < bytes) {
    chunk = allocate_pages(std::max(bytes, kSmallestChunk << std::min(index, kMostDoublings)),
                           Contents::Any);
  }
  top_ = {index + 1, chunk.get(), chunk.get() + chunk.get_deleter().bytes};
}

std::size_t Arena::bytes_in_use() const {
  std::size_t bytes = 0;
  for (std::size_t index = 0; index < top_.chunks_in_use; ++index) {
    bytes += chunks_[index].get_deleter().bytes;
  }
  return bytes;
}

void Arena::return_to_chunk_of(const std::byte* block) {
  for (std::size_t count = top_.chunks_in_use; count > 0; --count) {
    std::byte* const start = chunks_[count - 1].get();
    std::byte* const end = start + chunks_[count - 1].get_deleter().bytes;
    if (std::less_equal()(start, block) && std::less()(block, end)) {
      top_ = {count, start, end};
      return;
    }
  }
}

}  // namespace fand
