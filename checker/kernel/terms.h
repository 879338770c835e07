#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <string>
#include <unordered_set>
#include <vector>

#include "checker/base/limits.h"
#include "checker/terms/grammar.h"

// The kernel is the definition of what rules mean; docs/meaning.md says the same in words. It is
// plain on purpose, and shares no code with the engine that it judges.
//
// This file has its terms, and all that is done to names in them.

namespace fand::kernel {

struct Node;

// A bound name is only a reference to its binder, and equal nodes are made once. So two terms are
// equal up to renaming exactly when they are one pointer.
using Term = const Node*;
using Terms = std::vector<Term>;

struct Node {
  enum class Kind : std::uint8_t {
    Name,     // The free name `number`. Names are numbered as they are made.
    Bound,    // The name bound at place `tag` of the node that is `number` scopes further out.
    Binder,   // What stands at a place that binds.
    Literal,  // A leaf of kind `tag`, with `number` and `text`.
    Form,     // Constructor `tag`, applied to the children.
  };

  Kind kind = Kind::Form;
  ConstructorId tag = 0;
  std::int64_t number = 0;
  std::string text;  // Except in a literal, it only helps to print: a name's or binders' spelling.
  Terms children;

  // These let a traversal skip the term.
  std::int64_t newest = 0;  // The highest number of a free name in it.
  std::int64_t reach = 0;   // How many scopes around it its bound names refer to.
};

// A one-to-one map of free names.
struct Renaming {
  std::map<Term, Term> forward;
  std::map<Term, Term> backward;
};

// Makes and owns terms. Work is counted, and too much of it throws at the limit on steps.
class Universe {
 public:
  Universe(const Grammar& grammar, const Limits& limits) : grammar_(grammar), limits_(limits) {}

  [[nodiscard]] const Grammar& grammar() const { return grammar_; }

  // It differs from every name so far.
  Term new_name(std::string spelling);
  Term literal(Leaf kind, std::int64_t number, std::string text);

  // A constructor applied to its parts. The name at a place that binds is bound in its scope. Where
  // two such names are the same and share a scope, the later one hides the earlier.
  Term make(ConstructorId constructor, Terms parts);

  // The parts that `make` would turn into this term, with a new name at each place that binds.
  Terms open(Term form);
  // Changes the name at a place that binds, among parts that `open` gave. False if that would
  // capture: the name is free in that place's scope.
  bool rename_binder(ConstructorId constructor, Terms& parts, std::size_t place, Term name);

  bool is_free(Term name, Term term);
  // [replacement/name]term. A name as the replacement renames every free occurrence; any other
  // term replaces the variables of its own sort.
  Term substitute(Term replacement, Term name, Term term);

  // Whether the two differ only by a one-to-one renaming of free names. It extends `renaming`.
  bool are_alike(Term left, Term right, Renaming& renaming);
  // Renames the free names above the number `kept`. One that `renaming` lacks gets a new name.
  Term rename(Term term, std::map<Term, Term>& renaming, std::int64_t kept = 0);

  // One step of search, which costs more than a visit to a node.
  void count_step() { spend(kVisitsPerStep); }

 private:
  static constexpr std::uint64_t kVisitsPerStep = 32;

  // Given a part and the number of scopes around it, gives what replaces it, or null to look
  // inside.
  using Visit = std::function<Term(Term, std::int64_t)>;

  struct Hash {
    std::size_t operator()(const Node& node) const;
  };
  struct Same {
    bool operator()(const Node& left, const Node& right) const;
  };

  Term transform(Term term, const Visit& visit, std::int64_t depth = 0);
  [[nodiscard]] bool has_key(Term map, Term key) const;
  Term without_key(Term map, Term key);
  Term intern(Node node);
  void spend(std::uint64_t visits);

  const Grammar& grammar_;
  Limits limits_;
  std::unordered_set<Node, Hash, Same> nodes_;
  std::int64_t names_ = 0;
  std::uint64_t visits_ = 0;
};

// The highest number of a free name in them. Any name above it is new to them.
std::int64_t newest_name(const Terms& terms);

}  // namespace fand::kernel
