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
constexpr std::size_t kMostPlaces = 16;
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

// How a constructor binds all the names of a sequence or a pattern. groups.h has the terms' side.
struct BinderGroup {
  enum class Role : std::uint8_t { Outside, Binder, Scope };

  // By place: its role, or for a sequence that of each place of an item.
  std::vector<std::vector<Role>> roles;
  std::vector<ConstructorId> links;  // One for each sort of name that it binds.
};

// A set of places for each place.
struct Scopes : std::vector<std::uint16_t> {
  using vector::vector;

  // As the first release had them, for up to 8 places.
  operator std::vector<std::uint8_t>() const { return {begin(), end()}; }  // NOLINT(*-explicit-*)
};

// production ::= "|" notation "::" Name attribute*
struct Production {
  std::string name;
  SortId sort = kNoSort;
  Notation notation;
  std::vector<SortId> places;
  int precedence = kAtomic;
  Grouping grouping = Grouping::Right;

  // Sets of places, a bit each: those that hold binders, and for each place those in scope there.
  std::uint16_t binders = 0;
  Scopes scopes;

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
  std::optional<BinderGroup> group;
  // It binds one name of a group, in its second place. It is never written, and no sort lists it.
  bool is_link = false;

  [[nodiscard]] bool binds_at(std::size_t place) const { return has_place(binders, place); }
  // Whether the binder at one place is in scope at another.
  [[nodiscard]] bool binds_in(std::size_t binder, std::size_t place) const {
    return has_place(scopes[place], binder);
  }
  [[nodiscard]] bool is_open_left() const { return notation.front().sort == sort; }
  [[nodiscard]] bool is_open_right() const { return notation.back().sort == sort; }
  // Like a lambda: it starts with a token and runs as far right as it can.
  [[nodiscard]] bool is_binder_like() const { return precedence == 0 && !is_open_left(); }
  // Like `ρ[x ↦ v]`, for a context's entry.
  [[nodiscard]] bool is_bracketed_entry() const;
  // Of a context's entry: how it is written by itself, with no context and no comma or brackets.
  [[nodiscard]] Notation entry_notation() const;
  // The least precedence that a term needs to stand at this piece without parentheses.
  [[nodiscard]] int precedence_at(std::size_t piece) const;
};

// The two constructors of a sort that stands for `item1, ..., itemn`. The second is an item, and
// then the rest.
struct SequenceForm {
  ConstructorId empty = 0;
  ConstructorId more = 0;
  Notation separator;  // One token, or none.

  // The precedence that a term needs to end an item.
  [[nodiscard]] int edge() const { return separator.empty() ? kAtomic : 0; }
};

// Some of a sort's terms: those that a judgment holds of.
struct Subsort {
  std::string name;
  SortId sort = kNoSort;
  std::vector<std::string> metavariables;
  std::uint16_t judgment = 0;
  std::vector<std::string> forms;  // As they were written.
};

// A sort of terms with a hole.
struct Frames {
  SortId sort = kNoSort;
  SortId around = kNoSort;  // Of the term that comes of filling the hole.
  SortId hole = kNoSort;
  bool has_hole = false;  // A form has shown the sort of the hole.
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
  bool is_map = false;      // A context whose order does not count.
  std::optional<SequenceForm> sequence;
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
  // That which the place is kept to by its metavariable, or null.
  [[nodiscard]] const Subsort* subsort_of(const Piece& place) const;

  // Whether it is a context, with entries whose keys are of that sort.
  [[nodiscard]] bool has_keys(SortId context, SortId keys) const;
  // Whether a term of the sort can have a map in it.
  [[nodiscard]] bool holds_map(SortId sort) const;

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
  std::vector<Subsort> subsorts;
  std::vector<Frames> frames;
  Words indices;
  bool has_groups = false;
  bool has_maps = false;
};

}  // namespace fand
