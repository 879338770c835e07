#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

#include "checker/base/pages.h"

namespace fand {

constexpr std::uint64_t kSpread = 0x9E3779B97F4A7C15ULL;  // 2^64 over the golden ratio.

constexpr std::uint64_t mix(std::uint64_t hash, std::uint64_t word) {
  const std::uint64_t product = (hash ^ word) * kSpread;
  return product ^ (product >> 32);
}

// Interned objects hash by address. Hashing their own hashes would cycle along a long chain.
inline std::uint64_t mix(std::uint64_t hash, const void* object) {
  return mix(hash, reinterpret_cast<std::uintptr_t>(object));
}

// An open-addressed set of objects that live elsewhere.
template <typename T>
class InternTable {
 public:
  // The object with this hash that `equals` accepts, or else the one that `create` then makes.
  template <typename Equals, typename Create>
  [[gnu::always_inline]] T* intern(std::uint32_t hash, Equals equals, Create create) {
    Entry* const table = entries();
    std::size_t index = hash & mask_;
    for (; table[index].object != nullptr; index = (index + 1) & mask_) {
      if (table[index].hash == hash && equals(*table[index].object)) {
        return table[index].object;
      }
    }
    T* created = create();
    table[index] = {created, hash};
    if (++size_ * 3 > mask_ * 2) {
      grow();
    }
    return created;
  }

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool is_large() const { return mask_ >= kLargeCapacity; }

  // A hint that this hash will soon be sought.
  void prefetch(std::uint32_t hash) { __builtin_prefetch(entries() + (hash & mask_), 1); }

  // Keeps the capacity that the last contents needed, so that clearing costs what filling did.
  void clear() {
    while (mask_ >= kLeastCapacity && size_ * 16 < mask_) {
      mask_ /= 2;
    }
    std::fill_n(entries(), mask_ + 1, Entry{});
    size_ = 0;
  }

 private:
  struct [[gnu::packed]] Entry {
    T* object;
    std::uint32_t hash;
  };

  static constexpr std::size_t kLeastCapacity = 256;
  static constexpr std::size_t kInitialCapacity = 4096;
  static constexpr std::size_t kLargeCapacity = 65536;

  Entry* entries() { return reinterpret_cast<Entry*>(pages_.get()); }

  [[gnu::noinline]] void grow() {
    const std::size_t factor = mask_ < kLargeCapacity ? 4 : 2;
    const std::span<const Entry> old(entries(), mask_ + 1);
    const Pages old_pages =
        std::exchange(pages_, allocate_pages(factor * old.size_bytes(), Contents::Zeros));
    mask_ = factor * old.size() - 1;
    for (const Entry& entry : old) {
      if (entry.object == nullptr) {
        continue;
      }
      std::size_t index = entry.hash & mask_;
      while (entries()[index].object != nullptr) {
        index = (index + 1) & mask_;
      }
      entries()[index] = entry;
    }
  }

  Pages pages_ = allocate_pages(kInitialCapacity * sizeof(Entry), Contents::Zeros);
  std::size_t mask_ = kInitialCapacity - 1;
  std::size_t size_ = 0;
};

}  // namespace fand
