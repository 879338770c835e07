#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

namespace fand {

using SortId = std::uint16_t;
using ConstructorId = std::uint16_t;

constexpr SortId kNoSort = 0xFFFF;
constexpr std::size_t kMostPlaces = 8;
constexpr int kAtomic = 1000;

// In a set of places, a bit each.
constexpr bool has_place(unsigned places, std::size_t place) {
  return ((places >> place) & 1U) != 0;
}

// The constructors that every grammar starts with. They carry data in place of children.
enum Leaf : std::uint8_t {
  kName,
  kLabel,
  kInteger,
  kString,
  kCharacter,
  kHole,  // Text standing for a term that is not known, in a message.
  kNote,  // A source span. Its children, if any, are an alias's name and arguments.
  kLeafCount,
};

// As a rule file spells them after `is`.
constexpr std::array<std::string_view, 5> kLeafNames{"name", "label", "integer", "string",
                                                     "character"};

// A literal token, or a place for a term with the metavariable that declared it.
struct Piece {
  std::string text;
  SortId sort = kNoSort;
  bool space_before = false;

  [[nodiscard]] bool is_place() const { return sort != kNoSort; }
};

using Notation = std::vector<Piece>;
using Words = std::set<std::string, std::less<>>;

std::string notation_text(const Notation& notation);

// What a piece of sugar stands for.
struct Expansion {
  enum class Kind : std::uint8_t { Constructor, Place, FreshName };

  Kind kind = Kind::Constructor;
  std::uint16_t index = 0;  // The constructor, the sugar's place, or the name's sort.
  std::string name;
  std::vector<Expansion> children;
};

enum class Grouping : std::uint8_t { Left, Right, Neither };

// production ::= "|" notation "::" Name attribute*
struct Production {
  std::string name;
  SortId sort = kNoSort;
  Notation notation;
  std::vector<SortId> places;
  int precedence = kAtomic;
  Grouping grouping = Grouping::Right;

  // Sets of places, a bit each: those that hold binders, and for each place those in scope there.
  std::uint8_t binders = 0;
  std::vector<std::uint8_t> scopes;

  bool is_variable = false;  // A name and nothing else: what substitution replaces.
  std::optional<Expansion> expansion;
  bool input_only = false;  // Sugar that is read but never printed.
  // Left-nested uses whose operands are all this bracketed constructor share one pair of brackets.
  std::optional<ConstructorId> joins;
  bool internal = false;  // Made by rules, and never written in a program.
  bool removed = false;
  bool capitalises = false;  // The name that it binds is printed with a capital.
  // For `equivalent`: it equals its unfolding; or it puts a label and a term in front of others,
  // whose order does not matter.
  bool recursive = false;
  bool unordered = false;
  std::string file;        // That declared it.
  std::string attributes;  // As they were written.

  [[nodiscard]] bool binds_at(std::size_t place) const { return has_place(binders, place); }
  // Whether the binder at one place is in scope at another.
  [[nodiscard]] bool binds_in(std::size_t binder, std::size_t place) const {
    return has_place(scopes[place], binder);
  }
  [[nodiscard]] bool is_open_left() const { return notation.front().sort == sort; }
  [[nodiscard]] bool is_open_right() const { return notation.back().sort == sort; }
  // Like a lambda: it starts with a token and runs as far right as it can.
  [[nodiscard]] bool is_binder_like() const { return precedence == 0 && !is_open_left(); }
  // The least precedence that a term needs to stand at this piece without parentheses.
  [[nodiscard]] int precedence_at(std::size_t piece) const;
};

struct Sort {
  std::string name;
  std::vector<std::string> metavariables;
  std::optional<Leaf> leaf;  // Set for names, labels and literals, which have no productions.
  std::vector<ConstructorId> productions;
  std::vector<ConstructorId> sugar;
  std::optional<ConstructorId> empty;  // Set for contexts.
  Words keywords;
  std::string declared_by;  // The calculus that first declared it.
};

class Grammar {
 public:
  Grammar();

  [[nodiscard]] std::optional<SortId> find_sort(std::string_view name) const;
  [[nodiscard]] std::optional<ConstructorId> find(SortId sort, std::string_view name) const;

  [[nodiscard]] bool is_context(SortId sort) const { return sorts[sort].empty.has_value(); }

  // A metavariable is a declared root, then any digits and primes. A root may serve several
  // sorts, and the one declared last comes first.
  [[nodiscard]] std::vector<SortId> sorts_of_metavariable(std::string_view word) const;
  [[nodiscard]] bool is_metavariable(SortId sort, std::string_view word) const;

  // The constructor that makes a term of `sort` from a name of the sort `names`.
  [[nodiscard]] std::optional<ConstructorId> variable(SortId sort, SortId names) const;
  // Whether the word is a keyword of any sort.
  [[nodiscard]] bool is_keyword(std::string_view word) const;
  // `sort`, then every sort that can occur inside it.
  [[nodiscard]] std::vector<SortId> sorts_within(SortId sort) const;

  ConstructorId add(Production production);

  std::vector<Sort> sorts;
  std::vector<Production> productions;
  // A file that is not built in has added notation, so no test has shown that terms print
  // unambiguously.
  bool edited = false;
};

}  // namespace fand
