#include "checker/terms/metavariables.h"

#include <algorithm>

#include "checker/base/text.h"

namespace fand {
namespace {

// The ASCII character that a subscript or a prime stands for, or 0.
char plain_mark(char32_t mark) {
  constexpr std::u32string_view kMarks = U"₀₁₂₃₄₅₆₇₈₉ᵢⱼₖₗₘₙₚ′’";
  constexpr std::string_view kPlain = "0123456789ijklmnp''";
  const std::size_t found = kMarks.find(mark);
  if (found != std::u32string_view::npos) {
    return kPlain[found];
  }
  return mark == '\'' || (mark >= '0' && mark <= '9') ? static_cast<char>(mark) : '\0';
}

bool is_root(const Grammar& grammar, std::string_view word) {
  return !word.empty() && !is_digit(word.back()) && word.back() != '\'' &&
         !grammar.sorts_of_metavariable(word).empty();
}

// `body` has no primes at its end.
bool split_at_subscript(const Grammar& grammar, std::string_view body, std::size_t length,
                        MetavariableWord& word) {
  std::string_view root = body.substr(0, body.size() - length);
  const std::string_view unprimed = root.substr(0, root.find_last_not_of("'_") + 1);
  if (!is_root(grammar, root) && (length == 0 || !is_root(grammar, unprimed))) {
    return false;
  }
  if (!is_root(grammar, root)) {
    word.primes.append(std::ranges::count(root.substr(unprimed.size()), '\''), '\'');
    root = unprimed;
  }
  word.root = root;
  word.subscript = body.substr(body.size() - length);
  word.name = word.root + word.subscript + word.primes;
  return true;
}

}  // namespace

std::optional<MetavariableWord> read_metavariable(const Grammar& grammar, std::string_view text,
                                                  std::size_t at, bool may_be_indexed) {
  MetavariableWord word{.end = word_end(text, at)};
  if (word.end == at) {
    return std::nullopt;
  }
  // `ℓ_1` and `ℓn` are two words, of two scripts.
  if (!is_latin_or_greek(decode_utf8(text, at).value) && word.end < text.size() &&
      (text[word.end] == '_' || grammar.indices.contains(text.substr(word.end, 1)))) {
    word.end = word_end(text, word.end);
  }
  std::string plain(text.substr(at, word.end - at));
  for (CodePoint next = decode_utf8(text, word.end); plain_mark(next.value) != 0;
       next = decode_utf8(text, word.end)) {
    plain += plain_mark(next.value);
    word.end += next.length;
  }
  const std::string_view body = std::string_view(plain).substr(0, plain.find_last_not_of('\'') + 1);
  word.primes = plain.substr(body.size());
  const std::size_t digits = body.size() - (body.find_last_not_of("0123456789") + 1);
  if (split_at_subscript(grammar, body, digits, word)) {
    // Without indices, `e'1` has always been another metavariable than `e1'`.
    const bool keeps_order = grammar.indices.empty() && plain.find('_') == std::string::npos;
    word.name = keeps_order ? plain : word.name;
    return word;
  }
  if (!grammar.sorts_of_metavariable(plain).empty()) {
    word.name = plain;
    word.root = plain.substr(0, plain.find_last_not_of("0123456789'") + 1);
    return word;
  }
  word.is_indexed =
      may_be_indexed && std::ranges::any_of(grammar.indices, [&](const auto& index) {
        return body.ends_with(index) && split_at_subscript(grammar, body, index.size(), word);
      });
  return word.is_indexed ? std::optional(word) : std::nullopt;
}

std::string plain_spelling(const Grammar& grammar, std::string_view word) {
  const std::optional<MetavariableWord> read = read_metavariable(grammar, word);
  return read && read->end == word.size() ? read->name : std::string(word);
}

std::size_t dots_length(std::string_view text, std::size_t at) {
  for (const std::string_view dots : {"...", "…", ".."}) {
    if (text.substr(at).starts_with(dots)) {
      return dots.size();
    }
  }
  return 0;
}

}  // namespace fand
