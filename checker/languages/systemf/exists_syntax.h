#pragma once

#include "checker/languages/systemf/target.h"
#include "checker/terms/store.h"

namespace fand {

// The constructors that `exists` adds to those of `systemf`.
enum class ExistsForm : std::uint8_t {
  Other,
  // clang-format off
  Pack, Unpack, PackConstant, UnpackConstant, Tuple, Project, RowLam, RowApp, PackRow, UnpackRow,
  Fold, Unfold, Rec,
  NoComponents, Component,
  TypeVar, ExistsType, TupleType, ForallRowType, ExistsRowType, MuType, ErasedType,
  RowVar, EmptyRow, MoreRow,
  // clang-format on
};

// Builds and tells apart the terms of `exists`.
class ExistsSyntax {
 public:
  explicit ExistsSyntax(Store& store);

  // Whether the calculus has every form.
  static bool describes(const Grammar& grammar);

  [[nodiscard]] Store& store() const { return *store_; }
  [[nodiscard]] const TargetSyntax& base() const { return base_; }
  [[nodiscard]] ExistsForm form(Term term) const { return forms_[term->constructor]; }
  [[nodiscard]] bool is(Term term, ExistsForm wanted) const { return form(term) == wanted; }
  [[nodiscard]] bool is(Term term, TargetForm wanted) const { return base_.form(term) == wanted; }
  // A function, or an abstraction of a type or a row.
  [[nodiscard]] bool is_abstraction(Term term) const {
    return is(term, TargetForm::Lam) || is(term, TargetForm::BLam) || is(term, ExistsForm::RowLam);
  }
  // A type or a row.
  [[nodiscard]] bool is_type(Term term) const;

  // Null if any child is.
  Term make(ExistsForm form, std::initializer_list<Term> children = {}) const;
  Term make(TargetForm form, std::initializer_list<Term> children = {}) const;
  Term variable(Term name) const { return make(TargetForm::Var, {name}); }
  [[nodiscard]] Term tuple(const std::vector<Term>& components) const;
  [[nodiscard]] Term row(const std::vector<Term>& types, Term tail = nullptr) const;
  Term projection(std::size_t index, Term tuple) const;
  // The body of a type that binds one name, with `argument` for that.
  Term opened(Term type, Term argument) const;

  // These suit the kind of what is bound: `binder` is a quantifier, an abstraction or an `unpack`.
  [[nodiscard]] bool binds_row(Term binder) const;
  Term bound_variable(Term binder, Term name) const;
  Term abstraction(Term binder, Term name, Term body) const;
  Term application(Term function, Term argument) const;
  Term pack(Term witness, Term value, Term type) const;
  Term unpack(Term binder, Term hidden, Term name, Term package, Term body) const;

 private:
  Store* store_;
  TargetSyntax base_;
  std::vector<ExistsForm> forms_;
  std::vector<ConstructorId> constructors_;
};

}  // namespace fand
