#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace fand {

struct CodePoint {
  char32_t value = 0;
  std::size_t length = 0;  // In bytes. Zero at the end of the text, and where it is not UTF-8.
};

CodePoint decode_utf8(std::string_view text, std::size_t at);
std::string encode_utf8(char32_t code_point);

// The columns that a character takes on a terminal: 0, 1 or 2.
std::size_t display_width(char32_t code_point);
std::size_t display_width(std::string_view text);

inline bool is_digit(char character) {
  return character >= '0' && character <= '9';
}

bool is_greek(char32_t letter);
bool is_latin_or_greek(char32_t letter);

// The end of the word that starts at `at`, or `at` if none does. A word is a letter or `_`, then
// letters, digits, `_` and primes. Letters of any script count, but not the lambdas. A
// word of Latin and Greek letters has no others.
std::size_t word_end(std::string_view text, std::size_t at);

// The length of the white space at `at`, which may be a no-break or other Unicode space.
std::size_t space_length(std::string_view text, std::size_t at);
std::size_t skip_spaces(std::string_view text, std::size_t at);

std::string_view trim(std::string_view text);
std::vector<std::string_view> split_words(std::string_view text);
// On one line, with one space between words.
std::string single_spaced(std::string_view text);

// Reads one character of a string or character literal, escaped or not.
CodePoint read_literal_character(std::string_view text, std::size_t at);

// A literal that `read_literal_character` reads back, between two `delimiter`s.
std::string quote(std::string_view text, char delimiter = '"');

// The text as one word of a shell command: in single quotes, unless it needs none.
std::string shell_word(std::string_view text);

// Decimal digits as a 63-bit integer.
std::optional<std::int64_t> parse_integer(std::string_view digits, bool negative = false);

// "did you mean `x`?" if a candidate is a plausible misspelling of `word`, and else nothing.
std::string suggestion(std::string_view word, const std::vector<std::string>& candidates);

// "a", "a or b", "a, b or c".
std::string enumeration(const std::vector<std::string>& items, std::string_view conjunction);

// "1 rule", "2 rules".
std::string counted(std::size_t count, std::string_view noun);

}  // namespace fand
