#pragma once

#include <map>
#include <set>
#include <unordered_map>

#include "native/ir/program.h"

namespace fand::native {

// Divides a whole program's values into classes, so that any two that can reach the same variable,
// field, parameter or result are in one (Steensgaard's analysis). All the values of a class can
// then be given another representation together.
class Flows {
 public:
  using Id = std::uint32_t;

  // The class whose representation is fixed, since the run-time system or a computed index sees it.
  // Its parts are in it too.
  static constexpr Id kFixed = 0;

  struct Part {
    enum class Kind : std::uint8_t { Field, Payload, Parameter, Result };

    Kind kind = Kind::Field;
    std::int64_t index = 0;  // For a payload, its tag.

    auto operator<=>(const Part&) const = default;
  };

  struct Class {
    std::set<std::size_t> widths;  // Of its tuples.
    bool has_others = false;       // Whether it has values that are not tuples.
    std::map<Part, Id> parts;
  };

  // Whether the program's result is in the fixed class, as it must be if anything is changed.
  enum class Result : std::uint8_t { Fixed, Free };

  explicit Flows(const ir::Program& program, Result result = Result::Fixed);

  Id of(Variable variable) { return find(variable + 1); }
  // A part that no value has gets an empty class.
  Id part_of(Id whole, Part part);
  [[nodiscard]] const Class& operator[](Id id) const { return classes_[id]; }

  // What a `field` or `payload` reads, if that is known.
  [[nodiscard]] std::optional<Part> part_read_by(const Binding& read) const;

 private:
  Id add();
  Id find(Id id);
  Id of(Atom atom);
  void unite(Id first, Id second);
  void visit(const Block& block);
  void visit(const Binding& binding);
  void visit_switch(const Binding& choice);
  void visit_read(const Binding& read);
  void visit_object(const Binding& object);
  void fix(const Binding& binding);

  std::vector<Id> leaders_;
  std::vector<Class> classes_;
  std::unordered_map<Variable, Variable> tagged_;    // The sum that a variable is the tag of.
  std::unordered_map<Variable, std::int64_t> tags_;  // Of sums, in the arm being visited.
  std::unordered_map<Variable, Part> reads_;
};

}  // namespace fand::native
