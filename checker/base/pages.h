#pragma once

#include <cstddef>
#include <memory>

namespace fand {

struct FreePages {
  std::size_t bytes = 0;
  void operator()(std::byte* start) const;
};

using Pages = std::unique_ptr<std::byte, FreePages>;

enum class Contents : bool { Any, Zeros };

// A large block asks for huge pages, since search touches memory at random and
// otherwise spends most of its time on page faults and TLB misses.
Pages allocate_pages(std::size_t bytes, Contents contents);

}  // namespace fand
