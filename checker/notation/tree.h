#pragma once

#include <cstdint>
#include <deque>
#include <string>
#include <vector>

#include "checker/base/source.h"
#include "checker/terms/grammar.h"

namespace fand {

// What a parser returns: a term whose names are not resolved yet, and whose sugar is expanded.
struct Tree {
  enum class Kind : std::uint8_t {
    Node,      // Constructor `index`, applied to the children.
    Constant,  // A label or literal: a leaf of kind `index`.
    // A name of sort `sort`. What follows a `#` tells it from others, and is not its spelling.
    Name,
    // In programs.
    Abbreviation,  // name, meaning, scope, parameters...; `index` is 1 for a type alias.
    Instance,      // variable, arguments...
    // In rules.
    Metavariable,
    Wildcard,
    Call,          // The function `index`, applied to the children.
    Substitution,  // replacement, name, body
    // In rules, before they are made plain.
    Range,         // first item, last item, rest; each item has a wildcard for its link
    Plug,          // frame, filler
    Join,          // context, context
    Simultaneous,  // (`Substitution` with no body, or a range of such)..., body
    Hole,
  };

  Kind kind = Kind::Node;
  std::uint16_t index = 0;
  SortId sort = kNoSort;
  Span span;
  std::int64_t number = 0;
  std::string text;
  std::vector<const Tree*> children;
};

// Owns the trees of one parse.
class Forest {
 public:
  explicit Forest(const Grammar& grammar) : grammar_(grammar) {}

  [[nodiscard]] const Grammar& grammar() const { return grammar_; }

  const Tree* add(Tree tree) { return &trees_.emplace_back(std::move(tree)); }
  const Tree* name(SortId sort, std::string text, Span span);
  const Tree* constant(Leaf kind, std::int64_t number, std::string text, Span span);
  // `scope`, in which the name stands for `meaning`.
  const Tree* abbreviation(const Tree* name, const Tree* meaning, const Tree* scope);
  // A production applied to its places. Sugar is expanded.
  const Tree* apply(ConstructorId production, std::vector<const Tree*> places, Span span);
  const Tree* range(const Tree* first, const Tree* last, const Tree* rest);
  const Tree* with_child(Tree tree, std::size_t place, const Tree* child);
  // A name that is spelt `spelling` and differs from every other.
  std::string unique_name(std::string_view spelling);

 private:
  const Tree* expand(const Expansion& expansion, const std::vector<const Tree*>& places, Span span,
                     std::size_t use);

  const Grammar& grammar_;
  std::deque<Tree> trees_;
  std::size_t unique_names_ = 0;
};

inline std::string_view spelling(std::string_view name) {
  return name.substr(0, name.find('#'));
}

}  // namespace fand
