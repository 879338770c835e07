#include "checker/languages/fand/lexer.h"

#include <algorithm>
#include <array>

#include <fmt/core.h>

#include "checker/base/text.h"
#include "checker/notation/typography.h"

namespace fand {
namespace {

using Kind = Token::Kind;

constexpr std::array<std::string_view, 33> kSymbols{
    "(", ")",  "[", "]",  "{", "}", ",", ";",  ".",  ":", "=",  "\\", "/\\", "->", "&",  "`", "'",
    "*", ",,", "+", "++", "-", "/", "%", "==", "!=", "<", "<=", ">",  ">=",  "&&", "||", "<:"};

struct Respelling {
  char32_t character;
  Kind kind;
  std::string_view text;
};

constexpr std::array<Respelling, 7> kRespellings{{{U'λ', Kind::Symbol, "\\"},
                                                  {U'Λ', Kind::Symbol, "/\\"},
                                                  {U'∀', Kind::Word, "forall"},
                                                  {U'→', Kind::Symbol, "->"},
                                                  {U'∩', Kind::Symbol, "&"},
                                                  {U'⊤', Kind::Symbol, "⊤"},
                                                  {U'⊥', Kind::Word, "Bot"}}};

class Lexer {
 public:
  Lexer(const SourcePtr& source, std::size_t begin, std::vector<std::string_view> symbols)
      : source_(source), text_(source->text), at_(begin), symbols_(std::move(symbols)) {
    symbols_.insert(symbols_.end(), kSymbols.begin(), kSymbols.end());
    std::ranges::sort(symbols_, std::greater());
    symbols_.erase(std::ranges::unique(symbols_).begin(), symbols_.end());
  }

  Tokens run() {
    try {
      for (skip_trivia(); at_ < text_.size(); skip_trivia()) {
        read_token();
      }
      const std::size_t end = result_.tokens.empty() ? 0 : result_.tokens.back().span.end;
      result_.tokens.push_back({.kind = Kind::End, .span = {end, end}});
    } catch (Error& error) {
      result_.tokens.push_back({.kind = Kind::Invalid, .span = error.diagnostic.labels[0].span});
      result_.reason = std::move(error.diagnostic);
    }
    return std::move(result_);
  }

 private:
  [[nodiscard]] bool looking_at(std::string_view prefix) const {
    return at_ < text_.size() && text_[at_] == prefix.front() &&
           text_.substr(at_).starts_with(prefix);
  }

  [[noreturn]] void fail(Code code, Span span, std::string message, std::string help = {}) const {
    throw Error(Diagnostic(code, std::move(message)).at(source_, span).help(std::move(help)));
  }

  void add(Kind kind, std::size_t begin, std::size_t end, std::string_view text) {
    result_.tokens.push_back({.kind = kind, .span = {begin, end}, .text = text});
    at_ = end;
  }

  void skip_trivia() {
    for (at_ = skip_spaces(text_, at_); looking_at("--") || looking_at("{-");
         at_ = skip_spaces(text_, at_)) {
      if (looking_at("--")) {
        at_ = std::min(text_.find('\n', at_), text_.size());
      } else {
        skip_block_comment();
      }
    }
  }

  void skip_block_comment() {
    const std::size_t start = at_;
    at_ += 2;
    for (std::size_t depth = 1; depth > 0;) {
      if (at_ == text_.size()) {
        fail(Code::Unclosed, {start, start + 2}, "this comment is never closed",
             "a comment that starts with `{-` ends with `-}`");
      }
      const bool opens = looking_at("{-");
      const bool closes = looking_at("-}");
      depth = depth + (opens ? 1 : 0) - (closes ? 1 : 0);
      at_ += opens || closes ? 2 : 1;
    }
  }

  void read_token() {
    if (const std::size_t end = word_end(text_, at_); end > at_) {
      add(Kind::Word, at_, end, text_.substr(at_, end - at_));
    } else if (is_digit(text_[at_])) {
      read_integer();
    } else if (looking_at("\"")) {
      read_string(Kind::String, Kind::StringHead);
    } else if (looking_at("}") && !open_.empty() &&
               result_.tokens[open_.back()].kind != Kind::Symbol) {
      open_.pop_back();
      read_string(Kind::StringTail, Kind::StringMiddle);
    } else if (!looking_at("'") || !read_character()) {
      read_symbol();
    }
  }

  void read_integer() {
    const std::size_t end = std::min(text_.find_first_not_of("0123456789", at_), text_.size());
    if (word_end(text_, end) > end) {
      fail(Code::BadLiteral, {at_, word_end(text_, end)}, "an integer has decimal digits only");
    }
    add(Kind::Integer, at_, end, text_.substr(at_, end - at_));
  }

  // A quote that does not start a character marks a by-name type, as both do in `'('T -> U)`.
  bool read_character() {
    const auto starts_type = [&](std::size_t at) {
      return at < text_.size() &&
             (word_end(text_, at) > at || text_[at] == '(' || text_[at] == '{');
    };
    if ((looking_at("'('") && starts_type(text_.find_first_not_of('\'', at_ + 3))) ||
        (looking_at("''") && starts_type(text_.find_first_not_of('\'', at_)))) {
      return false;
    }
    const CodePoint only = read_literal_character(text_, at_ + 1);
    const std::size_t close = at_ + 1 + only.length;
    if (only.length > 0 && text_.substr(close).starts_with('\'') && !looking_at("'''")) {
      add(Kind::Character, at_, close + 1, result_.literals.emplace_back(encode_utf8(only.value)));
      return true;
    }
    const std::size_t word = word_end(text_, at_ + 1);
    if (looking_at("''") || looking_at("'\\") || (word > at_ + 1 && text_[word - 1] == '\'')) {
      fail(Code::BadLiteral, {at_, std::max(word, at_ + 2)},
           "a character literal holds exactly one character", "a string goes in double quotes");
    }
    return false;
  }

  void read_string(Kind if_closed, Kind if_interrupted) {
    std::string& value = result_.literals.emplace_back();
    const std::size_t begin = at_++;
    while (!looking_at("\"") && !looking_at("\\{")) {
      const CodePoint next = read_literal_character(text_, at_);
      if (next.length == 0 && looking_at("\\u")) {
        fail(Code::BadLiteral, {at_, at_ + 2}, "this does not name a Unicode character",
             R"(write \u00e9 or \u{1F600}; surrogates are not characters)");
      }
      if (next.length == 0 && looking_at("\\")) {
        fail(Code::BadLiteral, {at_, at_ + 1 + decode_utf8(text_, at_ + 1).length},
             "this is not an escape",
             R"(the escapes are \n \t \r \b \f \0 \\ \" \' \uXXXX and \{e})");
      }
      if (next.length == 0) {
        fail(Code::Unclosed, {begin, at_}, "this string is not closed on its line");
      }
      value += encode_utf8(next.value);
      at_ += next.length;
    }
    if (looking_at("\"")) {
      add(if_closed, begin, at_ + 1, value);
    } else {
      open_.push_back(result_.tokens.size());
      add(if_interrupted, begin, at_ + 2, value);
    }
  }

  // Empty if none starts here.
  [[nodiscard]] std::string_view longest_symbol() const {
    const auto initial = [](std::string_view text) { return static_cast<unsigned char>(text[0]); };
    const auto alike =
        std::ranges::equal_range(symbols_, initial(text_.substr(at_)), std::greater(), initial);
    const auto found =
        std::ranges::find_if(alike, [&](std::string_view symbol) { return looking_at(symbol); });
    return found == alike.end() ? std::string_view() : *found;
  }

  void read_symbol() {
    const CodePoint next = decode_utf8(text_, at_);
    const std::string_view symbol = longest_symbol();
    const auto* respelling = std::ranges::find(kRespellings, next.value, &Respelling::character);
    if (!symbol.empty()) {
      pair_brackets(symbol.front());
      add(Kind::Symbol, at_, at_ + symbol.size(), symbol);
    } else if (respelling != kRespellings.end()) {
      add(respelling->kind, at_, at_ + next.length, respelling->text);
    } else {
      fail(Code::BadCharacter, {at_, at_ + next.length},
           fmt::format("the character `{}` (U+{:04X}) has no meaning here", encode_utf8(next.value),
                       static_cast<std::uint32_t>(next.value)),
           typography_advice(next.value));
    }
  }

  void pair_brackets(char next) {
    const std::size_t index = result_.tokens.size();
    if (next == '(' || next == '[' || next == '{') {
      open_.push_back(index);
    } else if ((next == ')' || next == ']' || next == '}') && !open_.empty() &&
               result_.tokens[open_.back()].kind == Kind::Symbol) {
      result_.tokens[open_.back()].partner = static_cast<std::uint32_t>(index);
      open_.pop_back();
    }
  }

  const SourcePtr& source_;
  std::string_view text_;
  std::size_t at_;
  std::vector<std::string_view> symbols_;  // Sorted so that each comes before its prefixes.
  std::vector<std::size_t> open_;          // Brackets and interpolations that are not closed yet.
  Tokens result_;
};

}  // namespace

Tokens lex(const SourcePtr& source, std::size_t begin, std::vector<std::string_view> symbols) {
  return Lexer(source, begin, std::move(symbols)).run();
}

}  // namespace fand
