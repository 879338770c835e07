// What the notation parser says when the text has no reading.

#include <algorithm>

#include <fmt/core.h>

#include "checker/base/text.h"
#include "checker/notation/notation_parser.h"
#include "checker/notation/typography.h"
#include "checker/terms/metavariables.h"

namespace fand {
namespace {

void add_once(std::vector<std::string>& items, std::string item) {
  if (std::ranges::find(items, item) == items.end()) {
    items.push_back(std::move(item));
  }
}

std::vector<SortId> sorts_of(const Grammar& grammar, std::string_view word) {
  const std::optional<MetavariableWord> read = read_metavariable(grammar, word);
  return read ? grammar.sorts_of_metavariable(read->root) : std::vector<SortId>();
}

std::vector<std::string> declared_words(const Grammar& grammar,
                                        std::span<const spec::Judgment> judgments) {
  std::vector<std::string> words{"not", "in", "notin", "fresh"};
  const auto add = [&](const Notation& notation) {
    for (const Piece& piece : notation) {
      words.push_back(piece.text);
    }
  };
  for (const Production& production : grammar.productions) {
    add(production.notation);
  }
  for (const spec::Judgment& judgment : judgments) {
    add(judgment.notation);
  }
  return words;
}

}  // namespace

Diagnostic NotationParser::misused_word(std::string_view word) const {
  const std::vector<SortId> sorts = sorts_of(grammar_, word);
  if (sorts.empty()) {
    return Diagnostic(Code::UnknownName,
                      fmt::format("`{}` is neither a metavariable nor part of a notation", word))
        .help(suggestion(word, declared_words(grammar_, judgments_)));
  }
  const Sort& wanted = grammar_.sorts[wanted_sorts_.back()];
  return Diagnostic(Code::WrongSort,
                    fmt::format("`{}` has sort {}, but sort {} is needed here", word,
                                grammar_.sorts[sorts.front()].name, wanted.name))
      .help(fmt::format("the metavariables of sort {} are {}", wanted.name,
                        enumeration(wanted.metavariables, "and")));
}

void NotationParser::fail() const {
  const std::string_view word = word_at(furthest_);
  const CodePoint next = decode_utf8(text_, furthest_);
  const Span span{furthest_, furthest_ + std::max(word.size(), next.length)};
  if (mode_ == Mode::Rule && !word.empty()) {
    const std::vector<std::string> words = declared_words(grammar_, judgments_);
    const bool is_metavariable = !sorts_of(grammar_, word).empty();
    const bool is_declared = std::ranges::find(words, word) != words.end();
    if (is_metavariable ? !wanted_sorts_.empty() : !is_declared) {
      throw Error(misused_word(word).at(source_, span));
    }
  }

  // A token that would finish something says more than a term that could still be added.
  std::vector<std::string> wanted;
  for (const std::string& token : wanted_tokens_) {
    add_once(wanted, fmt::format("`{}`", token));
  }
  if (wanted.empty() && !wanted_sorts_.empty()) {
    wanted.push_back("something of sort " + grammar_.sorts[wanted_sorts_.back()].name);
  }
  const bool ended = furthest_ == text_.size();
  const std::string found = ended ? "the end" : fmt::format("`{}`", source_->slice(span));
  const std::string message =
      wanted.empty() ? fmt::format("{} cannot follow here", found)
                     : fmt::format("expected {}, found {}", enumeration(wanted, "or"), found);
  const std::size_t last = source_->span_of(trim(text())).end;
  throw Error(Diagnostic(mode_ == Mode::Rule ? Code::RuleSyntax : Code::Syntax, message)
                  .at(source_, ended ? Span(last, last) : span)
                  .help(typography_advice(next.value)));
}

void NotationParser::give_up() const {
  try {
    fail();
  } catch (Error& error) {
    error.diagnostic.status = Status::Undecided;
    error.diagnostic.notes.push_back("in those that were tried, " + error.diagnostic.message);
    error.diagnostic.message = "there are too many ways to bracket this text to try them all";
    error.diagnostic.advice = "add parentheses";
    throw;
  }
}

}  // namespace fand
