#include "checker/base/arena.h"

#include <algorithm>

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

}  // namespace fand
