#include "checker/loader/dotted_notation.h"

#include <algorithm>
#include <span>

#include <fmt/core.h>

#include "checker/base/text.h"
#include "checker/loader/outline.h"
#include "checker/terms/metavariables.h"

namespace fand {
namespace {

// Brackets are tokens by themselves; other symbols run together.
std::size_t symbol_end(std::string_view text, std::size_t at) {
  const auto is_bracket = [&](std::size_t index) {
    return std::string_view("()[]{}").find(text[index]) != std::string_view::npos;
  };
  std::size_t end = at + 1;
  while (!is_bracket(at) && end < text.size() && !is_bracket(end) && word_end(text, end) == end &&
         space_length(text, end) == 0) {
    ++end;
  }
  return end;
}

// Whether two runs of pieces differ only in their metavariables' subscripts, and the second has an
// index.
bool are_ends_of_a_range(const Grammar& grammar, std::span<const Piece> first,
                         std::span<const Piece> last) {
  bool has_index = false;
  const auto agree = [&](const Piece& one, const Piece& other) {
    const auto left = one.is_place() ? read_metavariable(grammar, one.text) : std::nullopt;
    const auto right = other.is_place() ? read_metavariable(grammar, other.text) : std::nullopt;
    if (!left || !right) {
      return one.text == other.text;
    }
    has_index = has_index || right->is_indexed;
    return left->stem() == right->stem() && right->is_indexed && !left->is_indexed;
  };
  return std::ranges::equal(first, last, agree) && has_index;
}

// Puts one place for the range around the dots at this piece. False if there is no such range.
bool fold_range(Grammar& grammar, Notation& notation, std::size_t dots) {
  const std::span<const Piece> pieces(notation);
  for (const std::size_t gap : {1, 0}) {
    const std::size_t room = std::min(dots, notation.size() - dots - 1);
    if (room <= gap || (gap == 1 && (pieces[dots - 1].is_place() ||
                                     pieces[dots - 1].text != pieces[dots + 1].text))) {
      continue;
    }
    for (std::size_t length = room - gap; length > 0; --length) {
      const auto whole = pieces.subspan(dots - gap - length, 2 * (gap + length) + 1);
      if (!are_ends_of_a_range(grammar, whole.first(length), whole.last(length))) {
        continue;
      }
      Notation written(whole.begin(), whole.end());
      written[0].space_before = false;
      const Piece place{
          notation_text(written),
          sequence_sort(grammar, {whole.end() - std::ssize(whole.last(length)), whole.end()},
                        gap == 0 ? Notation() : Notation{pieces[dots - 1]}),
          whole.front().space_before};
      const auto begin = notation.begin() + (whole.data() - pieces.data());
      *begin = place;
      notation.erase(begin + 1, begin + std::ssize(whole));
      return true;
    }
  }
  return false;
}

bool has_dots(std::string_view text) {
  return text.find("..") != std::string_view::npos || text.find("…") != std::string_view::npos;
}

// In `μX`, the Greek letter is a token and the rest a metavariable for a name.
std::optional<std::size_t> binder_sign_end(const Grammar& grammar, std::string_view text,
                                           std::size_t at, bool has_ranges) {
  const CodePoint sign = decode_utf8(text, at);
  const auto name = is_greek(sign.value)
                        ? read_metavariable(grammar, text, at + sign.length, has_ranges)
                        : std::nullopt;
  return name && grammar.sorts[grammar.sorts_of_metavariable(name->root)[0]].leaf == kName
             ? std::optional(at + sign.length)
             : std::nullopt;
}

Notation pieces_of(const Grammar& grammar, std::string_view text) {
  const bool has_ranges = !grammar.indices.empty() && has_dots(text);
  Notation notation;
  for (std::size_t previous = 0, at = 0; at < text.size(); at = skip_spaces(text, previous)) {
    const std::optional<MetavariableWord> word = read_metavariable(grammar, text, at, has_ranges);
    std::size_t end = word_end(text, at) > at ? word_end(text, at) : symbol_end(text, at);
    for (std::size_t inner = at; has_ranges && inner < end; ++inner) {
      if (const std::size_t dots = dots_length(text, inner)) {
        end = inner == at ? at + dots : inner;
        break;
      }
    }
    end = word ? word->end : binder_sign_end(grammar, text, at, has_ranges).value_or(end);
    notation.push_back({std::string(text.substr(at, end - at)),
                        word ? grammar.sorts_of_metavariable(word->root)[0] : kNoSort,
                        at > previous});
    previous = end;
  }
  return notation;
}

}  // namespace

SortId sequence_sort(Grammar& grammar, Notation item, const Notation& separator) {
  // Places of a subsort are told apart from those of the whole sort.
  const auto are_alike = [&](const Piece& one, const Piece& other) {
    return one.sort == other.sort &&
           (one.is_place() ? grammar.subsort_of(one) == grammar.subsort_of(other)
                           : one.text == other.text);
  };
  for (std::size_t id = 0; id < grammar.sorts.size(); ++id) {
    const std::optional<SequenceForm>& form = grammar.sorts[id].sequence;
    if (form && std::ranges::equal(form->separator, separator, are_alike)) {
      const Notation& more = grammar.productions[form->more].notation;
      if (std::ranges::equal(std::span(more).first(more.size() - 1), item, are_alike)) {
        return static_cast<SortId>(id);
      }
    }
  }
  const auto id = static_cast<SortId>(grammar.sorts.size());
  const std::string name = fmt::format("sequence of `{}`", trim(notation_text(item)));
  grammar.sorts.push_back({.name = name, .metavariables = {"…"}});
  Production more{.name = "More", .sort = id, .notation = std::move(item)};
  more.notation.push_back({"…", id});
  for (const Piece& piece : more.notation) {
    if (piece.is_place()) {
      more.places.push_back(piece.sort);
    }
  }
  more.scopes.resize(more.places.size());
  const ConstructorId empty = grammar.add({.name = "None", .sort = id, .notation = {{""}}});
  grammar.sorts[id].sequence = SequenceForm{empty, grammar.add(std::move(more)), separator};
  return id;
}

Notation read_notation(Grammar& grammar, const SourcePtr& file, std::string_view text) {
  Notation notation = pieces_of(grammar, text);
  for (std::size_t piece = 0; piece < notation.size() && !grammar.indices.empty(); ++piece) {
    if (dots_length(notation[piece].text, 0) == 0) {
      continue;
    }
    if (!fold_range(grammar, notation, piece)) {
      fail_at(file, text, Code::BadDeclaration, "these dots do not stand between two like items",
              "write the first with 1 and the last with an index, as in `l1: A1, ..., ln: An`");
    }
    piece = 0;
  }
  if (static_cast<std::size_t>(std::ranges::count_if(notation, &Piece::is_place)) > kMostPlaces) {
    fail_at(file, text, Code::BadDeclaration,
            fmt::format("a notation has at most {} places", kMostPlaces));
  }
  return notation;
}

}  // namespace fand
