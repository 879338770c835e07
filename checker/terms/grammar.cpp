#include "checker/terms/grammar.h"

#include <algorithm>

#include "checker/base/text.h"
#include "checker/terms/metavariables.h"

namespace fand {

std::string notation_text(const Notation& notation) {
  std::string text;
  for (const Piece& piece : notation) {
    text += (piece.space_before ? " " : "") + piece.text;
  }
  return text;
}

bool Production::is_bracketed_entry() const {
  constexpr std::array<std::string_view, 4> kBrackets{"[]", "{}", "()", "⟨⟩"};
  return notation.size() > 3 &&
         std::ranges::count(kBrackets, notation[1].text + notation.back().text) > 0;
}

Notation Production::entry_notation() const {
  return {notation.begin() + 2, notation.end() - (is_bracketed_entry() ? 1 : 0)};
}

int Production::precedence_at(std::size_t piece) const {
  if (piece == 0 && is_open_left()) {
    return precedence + (grouping == Grouping::Left ? 0 : 1);
  }
  if (piece + 1 == notation.size() && is_open_right()) {
    return precedence + (grouping == Grouping::Right ? 0 : 1);
  }
  return 0;
}

Grammar::Grammar() : productions(kLeafCount) {}

std::optional<SortId> Grammar::find_sort(std::string_view name) const {
  const auto found = std::ranges::find(sorts, name, &Sort::name);
  if (found == sorts.end()) {
    return std::nullopt;
  }
  return static_cast<SortId>(found - sorts.begin());
}

std::optional<ConstructorId> Grammar::find(SortId sort, std::string_view name) const {
  for (const ConstructorId id : sorts[sort].productions) {
    if (productions[id].name == name && !productions[id].removed) {
      return id;
    }
  }
  return std::nullopt;
}

std::vector<SortId> Grammar::sorts_of_metavariable(std::string_view word) const {
  std::vector<SortId> found;
  for (auto sort = static_cast<SortId>(sorts.size()); sort-- > 0;) {
    if (is_metavariable(sort, word)) {
      found.push_back(sort);
    }
  }
  return found;
}

bool Grammar::is_metavariable(SortId sort, std::string_view word) const {
  while (!word.empty() && (is_digit(word.back()) || word.back() == '\'')) {
    word.remove_suffix(1);
  }
  const std::vector<std::string>& roots = sorts[sort].metavariables;
  return std::ranges::find(roots, word) != roots.end() ||
         std::ranges::any_of(subsorts, [&](const Subsort& subsort) {
           return subsort.sort == sort && std::ranges::count(subsort.metavariables, word) > 0;
         });
}

const Subsort* Grammar::subsort_of(const Piece& place) const {
  for (const Subsort& subsort : subsorts) {
    const auto word =
        subsort.sort == place.sort ? read_metavariable(*this, place.text) : std::nullopt;
    if (word && std::ranges::count(subsort.metavariables, word->root) > 0) {
      return &subsort;
    }
  }
  return nullptr;
}

std::optional<ConstructorId> Grammar::variable(SortId sort, SortId names) const {
  for (const ConstructorId id : sorts[sort].productions) {
    if (productions[id].is_variable && productions[id].places[0] == names) {
      return id;
    }
  }
  return std::nullopt;
}

bool Grammar::is_keyword(std::string_view word) const {
  return std::ranges::any_of(sorts, [&](const Sort& sort) { return sort.keywords.contains(word); });
}

std::vector<SortId> Grammar::sorts_within(SortId sort) const {
  std::vector<SortId> found{sort};
  for (std::size_t next = 0; next < found.size(); ++next) {
    for (const ConstructorId id : sorts[found[next]].productions) {
      for (const SortId place : productions[id].places) {
        if (std::ranges::find(found, place) == found.end()) {
          found.push_back(place);
        }
      }
    }
  }
  return found;
}

bool Grammar::has_keys(SortId context, SortId keys) const {
  return is_context(context) &&
         std::ranges::any_of(sorts[context].productions, [&](ConstructorId id) {
           return productions[id].places.size() > 1 && productions[id].places[1] == keys;
         });
}

bool Grammar::holds_map(SortId sort) const {
  return std::ranges::any_of(sorts, &Sort::is_map) &&
         std::ranges::any_of(sorts_within(sort), [&](SortId inner) { return sorts[inner].is_map; });
}

ConstructorId Grammar::add(Production production) {
  const auto id = static_cast<ConstructorId>(productions.size());
  Sort& sort = sorts[production.sort];
  sort.productions.push_back(id);
  for (const Piece& piece : production.notation) {
    // A word that is glued to what precedes it, as in `e.toString()`, is never taken for a name.
    const bool stands_alone = piece.space_before || &piece == &production.notation.front();
    if (!piece.is_place() && !production.internal && stands_alone && word_end(piece.text, 0) > 0) {
      sort.keywords.insert(piece.text);
    }
  }
  productions.push_back(std::move(production));
  return id;
}

}  // namespace fand
