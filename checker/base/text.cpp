#include "checker/base/text.h"

#include <algorithm>
#include <cctype>
#include <charconv>
#include <numeric>

#include <fmt/core.h>
#include <utf8proc.h>

#include "checker/base/spelling.h"

namespace fand {
namespace {

bool within(char32_t value, char32_t first, char32_t last) {
  return value >= first && value <= last;
}

const utf8proc_property_t& properties_of(char32_t value) {
  return *utf8proc_get_property(static_cast<utf8proc_int32_t>(value));
}

bool is_scalar(char32_t value) {
  return utf8proc_codepoint_valid(static_cast<utf8proc_int32_t>(value));
}

// The lambdas, and letters that are raised or lowered, are left to be tokens.
bool is_letter(char32_t value) {
  if (value < 0x80) {
    return within(value, 'a', 'z') || within(value, 'A', 'Z') || value == '_';
  }
  const utf8proc_property_t& properties = properties_of(value);
  const bool is_symbol = value == U'λ' || value == U'Λ' || value == U'µ' ||

                         properties.decomp_type == UTF8PROC_DECOMP_TYPE_SUPER;
  return !is_symbol && (within(properties.category, UTF8PROC_CATEGORY_LU, UTF8PROC_CATEGORY_LT) ||
                        properties.category == UTF8PROC_CATEGORY_LO);
}

// Such as a vowel sign. Hats, bars and arrows over a letter are mathematics again.
bool is_mark_of_script(char32_t value) {
  return value > 0x36F && !within(value, 0x20D0, 0x20FF) &&
         within(properties_of(value).category, UTF8PROC_CATEGORY_MN, UTF8PROC_CATEGORY_MC);
}

// `\u00e9` or `\u{e9}`, with `at` on the backslash.
CodePoint read_unicode_escape(std::string_view text, std::size_t at) {
  const bool braced = text.substr(at + 2).starts_with('{');
  const std::string_view digits = text.substr(at + (braced ? 3 : 2), braced ? 7 : 4);
  std::uint32_t value = 0;
  const auto parsed = std::from_chars(digits.data(), digits.data() + digits.size(), value, 16);
  const auto count = static_cast<std::size_t>(parsed.ptr - digits.data());
  const bool complete = braced ? digits.substr(count).starts_with('}') : count == 4;
  if (count == 0 || !complete || !is_scalar(value)) {
    return {};
  }
  return {value, count + (braced ? 4 : 2)};
}

// Insertions, deletions, changes and swaps of neighbours, ignoring case.
std::size_t edit_distance(std::string_view left, std::string_view right) {
  const auto same = [&](std::size_t i, std::size_t j) {
    return std::tolower(static_cast<unsigned char>(left[i - 1])) ==
           std::tolower(static_cast<unsigned char>(right[j - 1]));
  };
  std::vector<std::vector<std::size_t>> cost(left.size() + 1,
                                             std::vector<std::size_t>(right.size() + 1));
  std::iota(cost[0].begin(), cost[0].end(), 0);
  for (std::size_t i = 1; i <= left.size(); ++i) {
    cost[i][0] = i;
    for (std::size_t j = 1; j <= right.size(); ++j) {
      const std::size_t changed = cost[i - 1][j - 1] + (same(i, j) ? 0 : 1);
      cost[i][j] = std::min({cost[i - 1][j] + 1, cost[i][j - 1] + 1, changed});
      if (i > 1 && j > 1 && same(i, j - 1) && same(i - 1, j)) {
        cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
      }
    }
  }
  return cost.back().back();
}

}  // namespace

CodePoint decode_utf8(std::string_view text, std::size_t at) {
  if (at >= text.size()) {
    return {};
  }
  const auto lead = static_cast<unsigned char>(text[at]);
  if (lead < 0x80) {
    return {lead, 1};
  }
  utf8proc_int32_t value = 0;
  const utf8proc_ssize_t length = utf8proc_iterate(
      reinterpret_cast<const utf8proc_uint8_t*>(&text[at]), std::ssize(text.substr(at)), &value);
  return length > 0 ? CodePoint{static_cast<char32_t>(value), static_cast<std::size_t>(length)}
                    : CodePoint{};
}

std::string encode_utf8(char32_t code_point) {
  return std::string(Utf8(code_point).text());
}

std::size_t display_width(char32_t code_point) {
  // A control character is shown as some sign.
  return code_point < 0xA0 ? 1 : properties_of(code_point).charwidth;
}

std::size_t display_width(std::string_view text) {
  std::size_t width = 0;
  for (std::size_t at = 0; at < text.size();) {
    const CodePoint next = decode_utf8(text, at);
    width += display_width(next.value);
    at += std::max<std::size_t>(next.length, 1);
  }
  return width;
}

bool is_greek(char32_t letter) {
  return within(letter, U'Α', U'ω');
}

bool is_latin_or_greek(char32_t letter) {
  return letter < 0x250 || is_greek(letter);
}

std::size_t word_end(std::string_view text, std::size_t at) {
  CodePoint next = decode_utf8(text, at);
  if (!is_letter(next.value)) {
    return at;
  }
  // A letter of another script may stand beside a metavariable, as a token.
  const bool script = is_latin_or_greek(next.value);
  while ((is_letter(next.value) && is_latin_or_greek(next.value) == script) ||
         within(next.value, '0', '9') || next.value == '\'' ||
         (!script && is_mark_of_script(next.value))) {
    at += next.length;
    next = decode_utf8(text, at);
  }
  return at;
}

std::size_t space_length(std::string_view text, std::size_t at) {
  const auto [value, length] = decode_utf8(text, at);
  const bool space = value < 0x80 ? value == ' ' || within(value, '\t', '\r')
                                  : properties_of(value).category == UTF8PROC_CATEGORY_ZS ||
                                        value == 0x200B || value == 0xFEFF;
  return space ? length : 0;
}

std::size_t skip_spaces(std::string_view text, std::size_t at) {
  while (const std::size_t length = space_length(text, at)) {
    at += length;
  }
  return at;
}

std::string_view trim(std::string_view text) {
  const std::size_t begin = skip_spaces(text, 0);
  std::size_t end = begin;
  for (std::size_t at = begin; at < text.size(); at = skip_spaces(text, at)) {
    end = ++at;
  }
  return text.substr(begin, end - begin);
}

std::vector<std::string_view> split_words(std::string_view text) {
  std::vector<std::string_view> words;
  for (std::size_t at = skip_spaces(text, 0); at < text.size(); at = skip_spaces(text, at)) {
    const std::size_t begin = at;
    while (at < text.size() && space_length(text, at) == 0) {
      ++at;
    }
    words.push_back(text.substr(begin, at - begin));
  }
  return words;
}

std::string single_spaced(std::string_view text) {
  std::string line;
  for (const std::string_view word : split_words(text)) {
    line.append(line.empty() ? "" : " ").append(word);
  }
  return line;
}

CodePoint read_literal_character(std::string_view text, std::size_t at) {
  const CodePoint first = decode_utf8(text, at);
  if (first.value != '\\') {
    return first.value == '\n' ? CodePoint{} : first;
  }
  const char32_t letter = decode_utf8(text, at + 1).value;
  if (letter == '"' || letter == '\'') {
    return {letter, 2};
  }
  if (letter == 'u') {
    return read_unicode_escape(text, at);
  }
  const std::size_t index =
      letter < 0x80 ? kEscapeLetters.find(static_cast<char>(letter)) : std::string_view::npos;
  if (index == std::string_view::npos) {
    return {};
  }
  return {static_cast<char32_t>(kEscapedCharacters[index]), 2};
}

std::string quote(std::string_view text, char delimiter) {
  std::string quoted;
  write_quoted(text, delimiter, [&](std::string_view piece) { quoted += piece; });
  return quoted;
}

std::string shell_word(std::string_view text) {
  const auto is_plain = [](unsigned char each) {
    return std::isalnum(each) != 0 ||
           std::string_view("_-./:,+@").find(static_cast<char>(each)) != std::string_view::npos;
  };
  if (!text.empty() && std::ranges::all_of(text, is_plain)) {
    return std::string(text);
  }
  std::string word = "'";
  for (const char character : text) {
    word += character == '\'' ? std::string(R"('\'')") : std::string(1, character);
  }
  return word + "'";
}

std::optional<std::int64_t> parse_integer(std::string_view digits, bool negative) {
  constexpr std::int64_t kBound = std::int64_t{1} << 62;
  std::int64_t value = 0;
  const char* const end = digits.data() + digits.size();
  const auto parsed = std::from_chars(digits.data(), end, value);
  if (parsed.ec != std::errc() || parsed.ptr != end || value > kBound - (negative ? 0 : 1)) {
    return std::nullopt;
  }
  return negative ? -value : value;
}

std::string suggestion(std::string_view word, const std::vector<std::string>& candidates) {
  constexpr std::size_t kLongestWord = 64;
  std::size_t best = word.size() / 3 + 1;
  std::string advice;
  for (const std::string& candidate : candidates) {
    if (std::max(word.size(), candidate.size()) > kLongestWord || candidate == word) {
      continue;
    }
    if (const std::size_t distance = edit_distance(word, candidate); distance < best) {
      best = distance;
      advice = fmt::format("did you mean `{}`?", candidate);
    }
  }
  return advice;
}

std::string enumeration(const std::vector<std::string>& items, std::string_view conjunction) {
  std::string text;
  for (std::size_t i = 0; i < items.size(); ++i) {
    if (i > 0) {
      text += i + 1 == items.size() ? fmt::format(" {} ", conjunction) : ", ";
    }
    text += items[i];
  }
  return text;
}

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

}  // namespace fand
