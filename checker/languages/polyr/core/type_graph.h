#pragma once

#include <map>
#include <unordered_map>

#include "checker/languages/polyr/core/syntax.h"

namespace fand::ml {

// Types as a graph, in which a recursive type is a cycle.
struct TypeGraph {
  using Id = std::uint32_t;

  // `form` is a type's, `RowVar`, or `RowField` for a row that stands alone.
  struct Node {
    Form form = Form::IntType;
    Term name = nullptr;       // Of a variable; or the declaration of a declared type, whose parts
                               // are its arguments.
    std::vector<Term> labels;  // Sorted. For a row variable, its kind.
    // A type for each label; then what is not in a row, such as the result of cases; then the
    // row's variable, if it is open.
    std::vector<Id> parts;
    bool is_open = false;

    [[nodiscard]] bool has_row() const {
      return form == Form::RecordType || form == Form::MutableType || form == Form::SumType ||
             form == Form::CasesType || form == Form::RowField;
    }
    bool operator==(const Node&) const = default;
  };

  Id add(Node node);
  // A scheme's quantifiers give the kinds of its row variables, and are dropped.
  Id add(const Syntax& syntax, Term scheme);

  // Merges the nodes that are equal as infinite trees. Gives each old node's new place.
  std::vector<Id> minimise();

  // Each node's strongly connected component. A component's number is above those that it reaches.
  [[nodiscard]] std::vector<Id> components() const;
  // Whether each node lies on a cycle.
  [[nodiscard]] std::vector<bool> cyclic(const std::vector<Id>& component) const;

  std::vector<Node> nodes;
};

// Writes a graph's types as terms, with `a as <R>` where a sum is met again inside itself.
class TypeWriter {
 public:
  TypeWriter(const Syntax& syntax, const TypeGraph& graph);

  Term term(TypeGraph::Id id) { return term(id, {}); }

 private:
  using Open = std::vector<TypeGraph::Id>;  // The enclosing sums of a node's component, sorted.

  Term term(TypeGraph::Id id, const Open& open);
  Term body(TypeGraph::Id id, const Open& open);

  const Syntax& syntax_;
  const TypeGraph& graph_;
  std::vector<TypeGraph::Id> component_;
  std::vector<Level> binder_;  // For a sum on a cycle: above every variable that it reaches.
  std::vector<Term> closed_;
  std::map<std::pair<TypeGraph::Id, Open>, Term> inner_;
};

}  // namespace fand::ml
