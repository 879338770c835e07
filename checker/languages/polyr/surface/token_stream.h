#pragma once

#include "checker/base/diagnostic.h"
#include "checker/languages/polyr/surface/core_builder.h"
#include "checker/languages/polyr/surface/tokens.h"

namespace fand::ml {

// The parser's place among the tokens, and its errors.
class TokenStream {
 public:
  TokenStream(const SourcePtr& source, const Limits& limits)
      : source_(source), tokens_(tokens_of(source)), most_nesting_(limits.nesting) {}

  [[nodiscard]] const std::vector<Token>& all() const { return tokens_; }
  [[nodiscard]] const Token& peek(std::size_t ahead = 0) const {
    return tokens_[std::min(at_ + ahead, tokens_.size() - 1)];
  }
  [[nodiscard]] bool sees(std::string_view reserved, std::size_t ahead = 0) const {
    return peek(ahead).kind == Token::Kind::Reserved && peek(ahead).text == reserved;
  }
  // From there to the last token taken.
  [[nodiscard]] Span since(Span start) const { return joined(start, tokens_[at_ - 1].span); }

  const Token& take() { return tokens_[at_++]; }
  bool accept(std::string_view reserved);
  void expect(std::string_view reserved);
  std::string name();
  std::string label();

  // Takes an opening bracket or keyword, and later its partner.
  Span open();
  Span close(std::string_view reserved, Span opening);

  [[noreturn]] void fail_expecting(std::string_view what, std::string help = {}) const;
  [[noreturn]] void fail(Code code, Span span, std::string message, std::string help = {}) const;
  [[noreturn]] void fail_unsupported(std::string_view feature) const;
  // Throws if a name is there twice.
  void require_distinct(std::vector<std::pair<std::string_view, Span>> names, std::string_view what,
                        Code code = Code::RepeatedName) const;

 private:
  [[nodiscard]] Diagnostic expecting(std::string_view what) const;

  SourcePtr source_;
  std::vector<Token> tokens_;
  std::size_t most_nesting_;
  std::size_t at_ = 0;
  std::size_t nesting_ = 0;
};

}  // namespace fand::ml
