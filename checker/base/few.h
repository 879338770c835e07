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

}  // namespace fand
