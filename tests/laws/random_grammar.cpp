#include "tests/laws/random_grammar.h"

#include <algorithm>

#include <fmt/format.h>

#include "checker/base/text.h"

namespace fand::test {
namespace {

struct Candidate {
  RandomSort sort;
  int chance;  // In a hundred.
  std::string_view notation;
  std::vector<std::string_view> bindings =
      {};  // Each is a binder, and then the places in its scope.
};

const std::vector<Candidate>& candidates() {
  static const std::vector<Candidate> kCandidates{
      {kTypes, 100, "O"},
      {kTypes, 100, "a"},
      {kTypes, 50, "A1 -> A2"},
      {kTypes, 40, "all a . A", {"a A"}},
      {kValues, 100, "nil"},
      {kValues, 50, "thunk e"},
      {kValues, 30, "with x e", {"x e"}},
      {kTerms, 100, "o"},
      {kTerms, 100, "x"},
      {kTerms, 80, "lam x . e", {"x e"}},
      {kTerms, 60, "e1 e2"},
      {kTerms, 25, "e A"},
      {kTerms, 25, "e1 + e2"},
      {kTerms, 15, "e !"},
      {kTerms, 30, "s e"},
      {kTerms, 25, "fun x y => e", {"x e", "y e"}},
      {kTerms, 15, "two x y . e1 ; e2", {"x e1 e2", "y e2"}},
      {kTerms, 25, "let x := e1 in e2", {"x e2"}},
      {kTerms, 15, "rec x := e1 in e2", {"x e1 e2"}},
      {kTerms, 25, "big a . e", {"a e"}},
      {kTerms, 10, "open a x := e1 in e2", {"a e2", "x e2"}},
      {kTerms, 20, "set x e"},
      {kTerms, 20, "if e1 then e2"},
      {kTerms, 20, "if e1 then e2 else e3"},
      {kTerms, 15, "{ l : e }"},
      {kTerms, 15, "n"},
      {kTerms, 20, "v"},
      {kContexts, 100, "empty"},
      {kContexts, 100, "G , x : A"},
      {kContexts, 50, "G , a"},
  };
  return kCandidates;
}

std::size_t place_of(const Notation& notation, std::string_view word) {
  const auto piece = std::ranges::find(notation, word, &Piece::text);
  return std::count_if(notation.begin(), piece, [](const Piece& each) { return each.is_place(); });
}

// Gives the attributes as they are written.
std::string add_attributes(Production& production, const Candidate& candidate, Random& random) {
  std::string attributes;
  if (candidate.sort != kContexts &&
      (production.is_open_left() || (production.is_open_right() && random.chance(30)))) {
    attributes = fmt::format(" {} {}", random.pick({"left", "right", "nonassoc"}),
                             random.pick({0, 10, 10, 50, 80}));
  }
  for (const std::string_view binding : candidate.bindings) {
    const std::vector<std::string_view> words = split_words(binding);
    const unsigned binder = 1U << place_of(production.notation, words[0]);
    production.binders |= binder;
    for (const std::string_view scope : std::span(words).subspan(1)) {
      production.scopes[place_of(production.notation, scope)] |= binder;
    }
    attributes +=
        fmt::format(" binds {} in {}", words[0], fmt::join(std::span(words).subspan(1), " "));
  }
  return attributes;
}

}  // namespace

Notation notation_from(const Grammar& grammar, std::string_view words) {
  Notation notation;
  for (const std::string_view word : split_words(words)) {
    const std::vector<SortId> sorts = grammar.sorts_of_metavariable(word);
    notation.push_back({std::string(word), sorts.empty() ? kNoSort : sorts[0], !notation.empty()});
  }
  return notation;
}

Grammar random_grammar(Random& random, std::string& text) {
  Grammar grammar;
  grammar.sorts = {{"Variable", {"x", "y"}, kName},
                   {"TypeVariable", {"a", "b"}, kName},
                   {"Label", {"l"}, kLabel},
                   {"Number", {"n"}, kInteger},
                   {"Type", {"A"}},
                   {"Value", {"v"}},
                   {"Term", {"e"}},
                   {"Context", {"G"}}};
  for (std::size_t id = 0; id < grammar.sorts.size(); ++id) {
    const Sort& sort = grammar.sorts[id];
    text += fmt::format("\n{} {}: {}{}{}\n", id == kContexts ? "context" : "sort", sort.name,
                        fmt::join(sort.metavariables, " "), sort.leaf ? " is " : "",
                        sort.leaf ? kLeafNames.at(*sort.leaf) : "");
    for (const Candidate& candidate : candidates()) {
      if (candidate.sort != id || !random.chance(candidate.chance)) {
        continue;
      }
      Production production{.name = fmt::format("C{}", grammar.productions.size()),
                            .sort = static_cast<SortId>(id),
                            .notation = notation_from(grammar, candidate.notation)};
      for (const Piece& piece : production.notation) {
        if (piece.is_place()) {
          production.places.push_back(piece.sort);
        }
      }
      production.scopes.resize(production.places.size());
      production.is_variable = candidate.notation == "x" || candidate.notation == "a";
      text += fmt::format("  | {} :: {}{}\n", candidate.notation, production.name,
                          add_attributes(production, candidate, random));
      const ConstructorId added = grammar.add(std::move(production));
      if (candidate.notation == "empty") {
        grammar.sorts[id].empty = added;
      }
    }
  }
  return grammar;
}

}  // namespace fand::test
