#pragma once

#include <deque>
#include <functional>

#include "checker/languages/polyr/core/type_graph.h"

// Types with unknowns in them, after Rémy: a row variable knows which labels it lacks, and each
// variable knows the depth of the `let` that may generalise it.

namespace fand::ml {

using TypeId = std::uint32_t;

struct RowEntry {
  Term label = nullptr;
  TypeId type = 0;
  Term origin = nullptr;  // The expression that named the label.
};

struct TypeNode {
  Form form = Form::TypeVar;
  TypeId link = 0;          // Itself, or a node that it has been made equal to.
  std::uint32_t level = 0;  // At least that of each variable in it.
  // What a function takes and gives; a list's element; a row and perhaps a result; a row's tail.
  TypeId first = 0;
  TypeId second = 0;
  std::vector<RowEntry> entries;  // Sorted: a row's fields, or what a row variable lacks.
  Term origin = nullptr;
  Term declaration = nullptr;  // Of a declared type, whose `first` is a tuple of its arguments.
  // For the traversal with this stamp.
  std::uint32_t stamp = 0;
  TypeId copy = 0;
};

struct Scheme {
  std::vector<TypeId> variables;
  TypeId type = 0;
};

// Why two types are not equal.
struct Clash {
  enum class Kind : std::uint8_t { Shapes, Missing, Excluded, Infinite };

  Kind kind = Kind::Shapes;
  TypeId expected = 0;  // For `Shapes` and `Infinite`: the parts that differ.
  TypeId actual = 0;
  Form owner = Form::RecordType;  // For the others: the type whose row it is,
  RowEntry entry;                 // the label,
  Term denial = nullptr;          // and the expression that closed the row, or excluded the label.
};

class Unifier {
 public:
  // A node costs several steps.
  explicit Unifier(std::uint64_t most_steps);

  TypeId make(Form form, Term origin, TypeId first = 0, TypeId second = 0);
  TypeId declared(Term declaration, Term origin, TypeId arguments);
  // These two throw a `Clash`.
  TypeId extended(Form owner, TypeId rest, std::vector<RowEntry> entries);
  void unify(TypeId expected, TypeId actual);

  // The type of a field that the row is already known to have.
  std::optional<TypeId> known_field(TypeId row, Term label);

  void enter_let() { ++level_; }
  // Leaves it, and gives the variables of the types that nothing outside it knows.
  std::vector<TypeId> generalise(const std::vector<TypeId>& types);
  // The type, and what stands in it for each of the scheme's variables.
  Scheme instantiate(const Scheme& scheme);

  TypeId find(TypeId id);
  const TypeNode& operator[](TypeId id) { return nodes_[find(id)]; }

  // Adds types and rows to a graph. A variable with no name becomes `()`, or the empty row.
  std::vector<TypeGraph::Id> export_to(TypeGraph& graph, const std::vector<TypeId>& types,
                                       const std::function<Term(TypeId)>& name_of);

 private:
  struct FlatRow {
    const std::vector<RowEntry>& entries;
    TypeId tail;
  };

  static constexpr std::uint32_t kGeneric = UINT32_MAX;

  template <typename Visit>
  void for_each_part(TypeId id, const Visit& visit);
  TypeId add(TypeNode node);
  TypeId row(std::vector<RowEntry> entries, TypeId tail);
  FlatRow flatten(TypeId row);
  void exclude(Form owner, TypeId row, const std::vector<RowEntry>& labels);
  void unify_rows(Form owner, TypeId expected, TypeId actual);
  void complete(Form owner, TypeId tail, std::vector<RowEntry> entries, TypeId rest);
  void bind(TypeId variable, TypeId type);
  void merge(TypeId from, TypeId into);
  bool occurs(TypeId variable, TypeId type);
  void lower(TypeId type, std::uint32_t level);
  bool mark_generic(TypeId type, std::vector<TypeId>& variables, std::vector<TypeId>& marked);
  TypeId copy(TypeId type);

  std::deque<TypeNode> nodes_;
  std::uint64_t most_steps_;
  std::uint64_t weight_ = 0;
  std::uint32_t level_ = 0;
  std::uint32_t stamp_ = 0;
};

}  // namespace fand::ml
