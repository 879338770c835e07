#include "checker/languages/polyr/surface/tokens.h"

#include <algorithm>

#include <fmt/core.h>

#include "checker/base/diagnostic.h"
#include "checker/base/text.h"
#include "checker/notation/typography.h"

namespace fand::ml {
namespace {

constexpr std::string_view kKeywords =
    "and andalso as case cases default else end false fn fun handling if in isnull let match "
    "nocases not of orelse raise rehandling then true try val where with";
// Longest first.
constexpr std::string_view kSymbols =
    "... {| |} := == <> <= >= :: ++ => -> ~> ( ) [ ] { } , ; . ! = < > : + - * / % | _ `";

bool is_letter(char character) {
  return (character >= 'a' && character <= 'z') || (character >= 'A' && character <= 'Z');
}

class Scanner {
 public:
  explicit Scanner(const SourcePtr& source)
      : source_(source),
        text_(source->text),
        at_(calculus_declaration(*source).value_or(Span()).end) {}

  std::vector<Token> tokens() && {
    for (skip(); at_ < text_.size(); skip()) {
      const std::size_t begin = at_;
      Token token = next();
      token.span = {begin, at_};
      tokens_.push_back(std::move(token));
    }
    const std::size_t end = tokens_.empty() ? 0 : tokens_.back().span.end;
    tokens_.push_back({Token::Kind::End, {end, end}});
    return std::move(tokens_);
  }

 private:
  [[noreturn]] void fail(Code code, Span span, std::string message, std::string help = {}) const {
    throw Error(Diagnostic(code, std::move(message)).at(source_, span).help(std::move(help)));
  }

  [[nodiscard]] bool sees(std::string_view text) const {
    return text_.substr(at_).starts_with(text);
  }

  void skip() {
    std::vector<std::size_t> comments;
    while (at_ < text_.size()) {
      if (sees("(*")) {
        comments.push_back(std::exchange(at_, at_ + 2));
      } else if (sees("*)")) {
        if (comments.empty()) {
          fail(Code::Syntax, {at_, at_ + 2}, "this ends a comment, but none is open");
        }
        comments.pop_back();
        at_ += 2;
      } else if (const std::size_t space = sees("\f") ? 1 : space_length(text_, at_);
                 space > 0 || !comments.empty()) {
        at_ += std::max<std::size_t>(space, 1);
      } else {
        return;
      }
    }
    if (!comments.empty()) {
      fail(Code::Unclosed, {comments[0], comments[0] + 2}, "this comment is never closed");
    }
  }

  template <typename Accepts>
  std::string take_while(const Accepts& accepts) {
    const std::size_t begin = at_;
    while (at_ < text_.size() && accepts(text_[at_])) {
      ++at_;
    }
    return std::string(text_.substr(begin, at_ - begin));
  }

  Token next() {
    const bool is_type_variable = sees("'") && at_ + 1 < text_.size() && is_letter(text_[at_ + 1]);
    at_ += is_type_variable ? 1 : 0;
    if (is_letter(text_[at_])) {
      std::string word = take_while([](char each) {
        return is_letter(each) || is_digit(each) || each == '_' || each == '\'';
      });
      if (is_type_variable) {
        return {Token::Kind::TypeVariable, {}, std::move(word)};
      }
      const bool is_keyword = std::ranges::binary_search(keywords_, std::string_view(word));
      return {is_keyword ? Token::Kind::Reserved : Token::Kind::Name, {}, std::move(word)};
    }
    if (is_digit(text_[at_])) {
      return {Token::Kind::Integer, {}, take_while(is_digit)};
    }
    if (sees("\"")) {
      return {Token::Kind::Text, {}, string()};
    }
    for (const std::string_view symbol : symbols_) {
      if (symbol[0] == text_[at_] && sees(symbol)) {
        at_ += symbol.size();
        return {Token::Kind::Reserved, {}, std::string(symbol)};
      }
    }
    const CodePoint bad = decode_utf8(text_, at_);
    const bool is_quote = bad.value == U'‘' || bad.value == U'\'';
    fail(Code::BadCharacter, {at_, at_ + bad.length},
         fmt::format("the character `{}` (U+{:04X}) has no meaning here", encode_utf8(bad.value),
                     static_cast<std::uint32_t>(bad.value)),
         is_quote ? "a constructor starts with a backquote, which a PDF shows as a curly quote"
                  : typography_advice(bad.value));
  }

  std::string string() {
    constexpr std::string_view kEscapes = "nt\"\\";
    constexpr std::string_view kMeanings = "\n\t\"\\";
    const std::size_t begin = at_++;
    std::string characters;
    for (; !sees("\""); ++at_) {
      if (at_ == text_.size() || sees("\n")) {
        fail(Code::Unclosed, {begin, at_}, "this string is not closed on its line");
      }
      if (!sees("\\")) {
        characters += text_[at_];
        continue;
      }
      const std::size_t escape = ++at_ < text_.size() ? kEscapes.find(text_[at_]) : kEscapes.npos;
      if (escape == std::string_view::npos) {
        fail(Code::BadLiteral, {at_ - 1, at_ + decode_utf8(text_, at_).length},
             "this is not an escape", R"(the escapes are `\n`, `\t`, `\"` and `\\`)");
      }
      characters += kMeanings[escape];
    }
    ++at_;
    return characters;
  }

  const SourcePtr& source_;
  std::string_view text_;
  std::size_t at_;
  std::vector<std::string_view> keywords_ = split_words(kKeywords);
  std::vector<std::string_view> symbols_ = split_words(kSymbols);
  std::vector<Token> tokens_;
};

}  // namespace

std::vector<Token> tokens_of(const SourcePtr& source) {
  return Scanner(source).tokens();
}

}  // namespace fand::ml
