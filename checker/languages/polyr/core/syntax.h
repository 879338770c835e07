#pragma once

#include <cstdint>
#include <vector>

#include "checker/plan/calculus.h"
#include "checker/terms/store.h"

// The constructors of spec/parts/polyr-syntax.rules, for code that builds or takes apart its terms.

namespace fand::ml {

constexpr std::string_view kSurface = "mlpolyr";

enum class Form : std::uint8_t {
  Other,
  // clang-format off
  // Expressions.
  Constant, Var, Fun, Variant, App, Let, Record, Extend, Subtract, Cases, AddCase, DropCase, Select,
  Match, TypeAbs, RowAbs, Instance, Ascription, Fn, Rec, If, Operation, Nil, Cons, ListCase, Thaw,
  Freeze, Load, Store, Pack, Unpack, Location,
  NoFields, Field, NoArms, Arm,
  // Constants, operators, and the members of `String`.
  Integer, Text, True, False, Builtin,
  Plus, Minus, Times, Divide, Remainder, Equal, Unequal, Less, AtMost, Greater, AtLeast,
  Arguments, ProgramName, Compare, Concat, FromInt, InputLine, Output, Size, Sub, Substring, ToInt,
  // Types, rows, kinds and instances.
  TypeVar, IntType, FunType, RecordType, RecursiveType, Forall, ForallRow, BoolType, StringType,
  ListType, MutableType, SumType, CasesType, DataType, UnknownType,
  RowVar, EmptyRow, RowField, UnknownRow,
  EmptyKind, KindLabel,
  NoArguments, TypeArgument, RowArgument,
  Declaration,
  // clang-format on
};

struct Field {
  Term label = nullptr;
  Term type = nullptr;
};

// A row, in the order of its labels.
struct Row {
  std::vector<Field> fields;
  Term tail = nullptr;  // A term of sort `Row` that is not a field.

  // Null if it has no such label.
  [[nodiscard]] Term at(Term label) const;
};

// Numeric labels come first, by value.
bool precedes(Term label, Term other);

class Syntax {
 public:
  // Throws if the grammar lacks a form.
  explicit Syntax(Store& store);

  static bool describes(const Calculus& calculus) { return calculus.surface == kSurface; }

  [[nodiscard]] Store& store() const { return *store_; }
  [[nodiscard]] Form form(Term term) const { return forms_[term->constructor]; }
  [[nodiscard]] ConstructorId constructor(Form form) const {
    return constructors_[static_cast<std::size_t>(form)];
  }
  [[nodiscard]] const Production& production(Form form) const {
    return store_->grammar().productions[constructor(form)];
  }

  // Null if any child is.
  Term make(Form form, std::initializer_list<Term> children = {}) const;

  [[nodiscard]] Row row_of(Term row) const;
  [[nodiscard]] Term term_of(const Row& row) const;
  // Sorted.
  [[nodiscard]] static std::vector<Term> labels_of(Term kind);
  [[nodiscard]] Term kind_of(const std::vector<Term>& labels) const;

  // A list of types and rows.
  [[nodiscard]] Term instance_of(const std::vector<Term>& arguments) const;

  // A closed expression with `?` for its types, no ascriptions, and its binders numbered by depth.
  // Null if it is not closed.
  [[nodiscard]] Term erased(Term expression) const;

 private:
  Store* store_;
  std::vector<Form> forms_;
  std::vector<ConstructorId> constructors_;
};

}  // namespace fand::ml
