#pragma once

#include <array>
#include <cstddef>
#include <string_view>

// How characters and literals are spelt. Compiled programs use this too, so it allocates nothing.

namespace fand {

constexpr std::string_view kEscapeLetters = "ntrbf0\\";
constexpr std::string_view kEscapedCharacters{"\n\t\r\b\f\0\\", 7};

class Utf8 {
 public:
  explicit Utf8(char32_t code_point) {
    constexpr std::array<char32_t, 4> kFirstOfLength{0, 0x80, 0x800, 0x10000};
    constexpr std::array<char32_t, 4> kLeadingBits{0, 0xC0, 0xE0, 0xF0};
    while (size_ < bytes_.size() && code_point >= kFirstOfLength[size_]) {
      ++size_;
    }
    for (std::size_t place = size_ - 1; place > 0; --place, code_point >>= 6) {
      bytes_[place] = static_cast<char>(0x80 | (code_point & 0x3F));
    }
    bytes_[0] = static_cast<char>(kLeadingBits[size_ - 1] | code_point);
  }

  [[nodiscard]] std::string_view text() const { return {bytes_.data(), size_}; }

 private:
  std::array<char, 4> bytes_{};
  std::size_t size_ = 1;
};

// Hands `write` the pieces of a literal.
template <typename Write>
void write_quoted(std::string_view text, char delimiter, const Write& write) {
  constexpr std::string_view kHexadecimal = "0123456789abcdef";
  const auto put = [&](auto... characters) {
    const std::array piece{characters...};
    write(std::string_view(piece.data(), piece.size()));
  };
  put(delimiter);
  for (const char character : text) {
    const auto code = static_cast<unsigned char>(character);
    if (const std::size_t index = kEscapedCharacters.find(character);
        index != std::string_view::npos) {
      put('\\', kEscapeLetters[index]);
    } else if (character == delimiter) {
      put('\\', delimiter);
    } else if (code < ' ' || code == 0x7F) {
      put('\\', 'u', '0', '0', kHexadecimal[code / 16], kHexadecimal[code % 16]);
    } else {
      put(character);
    }
  }
  put(delimiter);
}

}  // namespace fand
