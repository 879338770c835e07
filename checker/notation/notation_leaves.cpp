// The notation parser's smallest terms: metavariables, names, labels and literals.

#include <algorithm>

#include <fmt/core.h>

#include "checker/base/text.h"
#include "checker/notation/notation_parser.h"
#include "checker/terms/metavariables.h"

namespace fand {

std::optional<NotationParser::Reading> NotationParser::leaf(SortId sort, std::size_t at) {
  if (mode_ == Mode::Rule) {
    Readings found;
    add_rule_forms(sort, at, found);
    if (!found.empty()) {
      return std::ranges::max(found, {}, &Reading::end);
    }
  }
  const Leaf kind = grammar_.sorts[sort].leaf.value_or(kHole);
  if (kind == kInteger) {
    return integer(at);
  }
  // In a rule a bare word is a metavariable, so one particular label is written in quotes. So is
  // a label that is no word, anywhere.
  if (kind == kString || kind == kCharacter ||
      (kind == kLabel && (mode_ == Mode::Rule || text_.substr(at).starts_with('"')))) {
    return quoted(kind, at);
  }
  const bool is_numeral = kind == kLabel && at < text_.size() && is_digit(text_[at]);
  const std::string word(
      is_numeral ? text_.substr(at, text_.find_first_not_of("0123456789", at) - at) : word_at(at));
  if (word.empty() || mode_ == Mode::Rule || ruled_out_.contains({at, sort})) {
    return std::nullopt;
  }
  const Span span{at, at + word.size()};
  return Reading{
      kind == kName ? forest_.name(sort, word, span) : forest_.constant(kLabel, 0, word, span),
      span.end};
}

std::optional<NotationParser::Reading> NotationParser::metavariable(SortId sort, std::size_t at) {
  if (word_at(at) == "_") {
    return Reading{
        forest_.add(
            {.kind = Tree::Kind::Wildcard, .sort = sort, .span = {at, at + 1}, .text = "_"}),
        at + 1};
  }
  // Most words are ruled out by their first letter.
  const auto may_start_it = [&](const std::string& root) {
    return text_.substr(at).starts_with(root);
  };
  if (grammar_.subsorts.empty() &&
      std::ranges::none_of(grammar_.sorts[sort].metavariables, may_start_it)) {
    return std::nullopt;
  }
  std::optional<MetavariableWord> word = read_metavariable(grammar_, text_, at);
  if (!word || !grammar_.is_metavariable(sort, word->root) ||
      (word->is_indexed && is_token(text_.substr(at, word->end - at)))) {
    return std::nullopt;
  }
  return Reading{forest_.add({.kind = Tree::Kind::Metavariable,
                              .sort = sort,
                              .span = {at, word->end},
                              .text = std::move(word->name)}),
                 word->end};
}

std::optional<NotationParser::Reading> NotationParser::integer(std::size_t at) {
  const bool negative = text_.substr(at).starts_with('-');
  const std::size_t first = at + (negative ? 1 : 0);
  std::size_t end = first;
  while (end < text_.size() && is_digit(text_[end])) {
    ++end;
  }
  if (end == first) {
    return std::nullopt;
  }
  const std::optional<std::int64_t> value =
      parse_integer(text_.substr(first, end - first), negative);
  if (!value) {
    throw Error(Diagnostic(Code::BadLiteral, "this integer does not fit in 63 bits")
                    .at(source_, {at, end}));
  }
  return Reading{forest_.constant(kInteger, *value, {}, {at, end}), end};
}

std::optional<NotationParser::Reading> NotationParser::quoted(Leaf kind, std::size_t at) {
  const char delimiter = kind == kCharacter ? '\'' : '"';
  if (!text_.substr(at).starts_with(delimiter)) {
    return std::nullopt;
  }
  std::string value;
  std::size_t end = at + 1;
  while (!text_.substr(end).starts_with(delimiter)) {
    const CodePoint next = read_literal_character(text_, end);
    if (next.length == 0) {
      return std::nullopt;
    }
    value += encode_utf8(next.value);
    end += next.length;
  }
  const Span span{at, end + 1};
  if (kind != kCharacter) {
    return Reading{forest_.constant(kind, 0, std::move(value), span), span.end};
  }
  const CodePoint only = decode_utf8(value, 0);
  if (value.empty() || only.length != value.size()) {
    return std::nullopt;
  }
  return Reading{forest_.constant(kCharacter, only.value, {}, span), span.end};
}

}  // namespace fand
