#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

// How compiled programs lay out their values (First-Class Cases, section 4.7). The run-time system
// uses nothing but the C library, so that an executable needs no more.
//
// The integer n is the word 2n. An object is a header and then its contents, and is known by the
// header's address plus 1. A closure is a tuple whose first field is the address of its code.

namespace fand::runtime {

using Word = std::uint64_t;

// A header is the size, times 8, plus flags. The size counts fields, or the bytes of a text.
constexpr Word kMoved = 1;  // Then the whole header is the object's new address.
constexpr Word kText = 2;
constexpr Word kRemembered = 4;

constexpr Word from_integer(std::int64_t number) {
  return static_cast<Word>(number) << 1;
}

constexpr std::int64_t to_integer(Word value) {
  return static_cast<std::int64_t>(value) >> 1;
}

constexpr bool is_object(Word value) {
  return (value & 1) != 0;
}

constexpr Word tuple_header(std::size_t fields) {
  return fields << 3;
}

constexpr Word text_header(std::size_t bytes) {
  return bytes << 3 | kText;
}

// The header included.
constexpr std::size_t words_for(Word header) {
  return 1 +
         ((header & kText) != 0 ? ((header >> 3) + sizeof(Word) - 1) / sizeof(Word) : header >> 3);
}

inline Word* header_of(Word object) {
  return reinterpret_cast<Word*>(object - 1);  // NOLINT(performance-no-int-to-ptr)
}

inline Word object_at(const Word* header) {
  return reinterpret_cast<Word>(header) + 1;
}

inline std::size_t size_of(Word object) {
  return *header_of(object) >> 3;
}

inline Word* fields_of(Word object) {
  return header_of(object) + 1;
}

inline char* bytes_of(Word text) {
  return reinterpret_cast<char*>(fields_of(text));
}

inline std::string_view text_of(Word text) {
  return {bytes_of(text), size_of(text)};
}

}  // namespace fand::runtime
