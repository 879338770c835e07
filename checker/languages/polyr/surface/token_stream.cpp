#include "checker/languages/polyr/surface/token_stream.h"

#include <algorithm>

#include <fmt/core.h>

namespace fand::ml {

bool TokenStream::accept(std::string_view reserved) {
  const bool is_there = sees(reserved);
  at_ += is_there ? 1 : 0;
  return is_there;
}

void TokenStream::expect(std::string_view reserved) {
  if (!accept(reserved)) {
    fail_expecting(fmt::format("`{}`", reserved));
  }
}

std::string TokenStream::name() {
  if (peek().kind != Token::Kind::Name) {
    fail_expecting("a name");
  }
  return take().text;
}

std::string TokenStream::label() {
  const std::size_t digit = peek().text.find_first_not_of('0');
  if (peek().kind == Token::Kind::Integer && digit != std::string::npos) {
    return take().text.substr(digit);
  }
  if (peek().kind != Token::Kind::Name) {
    fail_expecting("a label", "a label is a name that is not reserved, or a number from 1 up");
  }
  return take().text;
}

Span TokenStream::open() {
  if (++nesting_ > most_nesting_) {
    throw_nesting_limit(source_, peek().span, most_nesting_);
  }
  return take().span;
}

Span TokenStream::close(std::string_view reserved, Span opening) {
  if (!accept(reserved)) {
    Diagnostic diagnostic = expecting(fmt::format("`{}`", reserved));
    diagnostic.labels.push_back({opening, "to close this"});
    throw Error(std::move(diagnostic));
  }
  --nesting_;
  return since(opening);
}

Diagnostic TokenStream::expecting(std::string_view what) const {
  for (const std::string_view word : {"raise", "try", "handling", "rehandling"}) {
    if (sees(word)) {
      fail_unsupported("exceptions");
    }
  }
  const std::string found = peek().kind == Token::Kind::End ? "the end of the program"
                            : sees("`")                     ? "a constructor"
                                        : fmt::format("`{}`", source_->slice(peek().span));
  return Diagnostic(Code::Syntax, fmt::format("expected {}, found {}", what, found))
      .at(source_, peek().span);
}

void TokenStream::fail_expecting(std::string_view what, std::string help) const {
  if (peek().kind == Token::Kind::TypeVariable && help.empty()) {
    help = "a constructor starts with a backquote";
  } else if (sees("|") && sees("_", 1)) {
    help = "`cases` has no wildcard; give other cases after `default:`";
  } else if (sees("=") && at_ > 0 && tokens_[at_ - 1].text == "!") {
    help = "inequality is written `<>`";
  }
  throw Error(expecting(what).help(std::move(help)));
}

void TokenStream::fail(Code code, Span span, std::string message, std::string help) const {
  throw Error(Diagnostic(code, std::move(message)).at(source_, span).help(std::move(help)));
}

void TokenStream::fail_unsupported(std::string_view feature) const {
  fail(Code::NotInCalculus, peek().span, fmt::format("unsupported feature: {}", feature),
       "this was added to MLPolyR after the paper that fand follows");
}

void TokenStream::require_distinct(std::vector<std::pair<std::string_view, Span>> names,
                                   std::string_view what, Code code) const {
  const auto name_in = [](const auto& entry) { return entry.first; };
  std::ranges::stable_sort(names, {}, name_in);
  if (const auto first = std::ranges::adjacent_find(names, {}, name_in); first != names.end()) {
    Diagnostic diagnostic =
        Diagnostic(code, fmt::format("the {} `{}` is repeated", what, first->first))
            .at(source_, first[1].second);
    diagnostic.labels.push_back({first->second, "it is first here"});
    throw Error(std::move(diagnostic));
  }
}

}  // namespace fand::ml
