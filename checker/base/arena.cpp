#include "checker/base/arena.h"

#include <algorithm>

namespace fand {

void Arena::grow(std::size_t bytes) {
  constexpr std::size_t kSmallestChunk = std::size_t{32} << 10;
  constexpr std::size_t kMostDoublings = 7;
  const std::size_t index = top_.chunks_in_use;
  if (index == chunks_.size()) {
    chunks_.emplace_back();
  }
  Chunk& chunk = chunks_[index];
  if (chunk.size < bytes) {
    chunk.size = std::max(bytes, kSmallestChunk << std::min(index, kMostDoublings));
    chunk.bytes = std::make_unique_for_overwrite<std::byte[]>(chunk.size);
  }
  top_ = {index + 1, chunk.bytes.get(), chunk.bytes.get() + chunk.size};
}

}  // namespace fand
