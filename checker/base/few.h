#pragma once

#include <span>

// For a handful of items, where the standard algorithms would call memmove and memcmp.

namespace fand {

template <typename T>
void copy_few(std::span<const T> items, T* to) {
  for (const T& item : items) {
    // The volatile store keeps the compiler from turning the loop back into that call.
    *static_cast<volatile T*>(to++) = item;
  }
}

template <typename T>
bool same_few(std::span<const T> items, const T* others) {
  for (const T& item : items) {
    if (item != *others++) {
      return false;
    }
  }
  return true;
}

// Calls `use` on the items, with their count in the span's type if it is small.
template <typename T, typename Use>
[[gnu::always_inline]] inline auto with_known_count(std::span<const T> items, const Use& use) {
  switch (items.size()) {
    case 1:
      return use(items.template first<1>());
    case 2:
      return use(items.template first<2>());
    case 3:
      return use(items.template first<3>());
    default:
      return use(items);
  }
}

}  // namespace fand
