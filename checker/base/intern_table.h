#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

namespace fand {

constexpr std::uint64_t mix(std::uint64_t hash, std::uint64_t word) {
  const std::uint64_t product = (hash ^ word) * 0x9E3779B97F4A7C15ULL;
  return product ^ (product >> 32);
}

// An open-addressed set of objects that live elsewhere and carry a member `hash`.
template <typename T>
class InternTable {
 public:
  // The object with this hash that `equals` accepts, or else the one that `create` then makes.
  template <typename Equals, typename Create>
  T* intern(std::uint32_t hash, Equals equals, Create create) {
    std::size_t index = hash & mask_;
    for (; entries_[index] != nullptr; index = (index + 1) & mask_) {
      if (entries_[index]->hash == hash && equals(*entries_[index])) {
        return entries_[index];
      }
    }
    T* created = create();
    entries_[index] = created;
    if (++size_ * 2 > mask_) {
      grow();
    }
    return created;
  }

  [[nodiscard]] std::size_t size() const { return size_; }

  // Keeps the capacity that the last contents needed, so that clearing costs what filling did.
  void clear() {
    while (mask_ >= kInitialCapacity && size_ * 16 < mask_) {
      mask_ /= 2;
    }
    entries_.assign(mask_ + 1, nullptr);
    size_ = 0;
  }

 private:
  static constexpr std::size_t kInitialCapacity = 256;

  void grow() {
    mask_ = (mask_ + 1) * 4 - 1;
    const std::vector<T*> old = std::exchange(entries_, std::vector<T*>(mask_ + 1));
    for (T* entry : old) {
      if (entry == nullptr) {
        continue;
      }
      std::size_t index = entry->hash & mask_;
      while (entries_[index] != nullptr) {
        index = (index + 1) & mask_;
      }
      entries_[index] = entry;
    }
  }

  std::vector<T*> entries_ = std::vector<T*>(kInitialCapacity);
  std::size_t mask_ = kInitialCapacity - 1;
  std::size_t size_ = 0;
};

}  // namespace fand
