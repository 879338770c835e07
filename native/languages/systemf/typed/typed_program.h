#pragma once

#include <functional>
#include <memory>
#include <unordered_map>

#include "checker/engine/solver.h"
#include "checker/languages/systemf/exists_syntax.h"

namespace fand::native {

// The built-in `exists`, in whose terms every typed pass works.
const Calculus& exists_calculus();

// A closed term of `exists` with the type of each of its parts. No two of its binders are alike,
// and it has no constants for packing.
class TypedProgram {
 public:
  // `term` is from any calculus whose constructors `exists` has too. Throws unless it is well
  // typed.
  TypedProgram(const Grammar& grammar, Term term, const Limits& limits);

  [[nodiscard]] Term term() const { return term_; }
  // Of a subterm, or of the name of a term variable.
  [[nodiscard]] Term type_of(Term part) const { return types_.at(part); }
  Term fresh(std::string_view spelling) { return store_.name(++names_, spelling); }

  // The functions of spec/parts/translations.rules. `image` takes a type or a row.
  Term translation(std::string_view stage);
  Term image(Term translation, Term type);

  // The same constructor, with `change` applied to each child that is not a leaf.
  Term with_parts(Term term, const std::function<Term(Term)>& change);

  Solver& solver() { return solver_; }
  [[nodiscard]] const ExistsSyntax& syntax() const { return syntax_; }

 private:
  class Importer;

  Term call(std::string_view function, Term first, Term second);
  void record_types(const Answer& typing);

  Store store_;
  Solver solver_;
  ExistsSyntax syntax_;
  Level names_ = 0;
  Term term_ = nullptr;
  std::unordered_map<Term, Term> types_;
};

// Of a checked program's simplified elaboration. Throws unless `has_typed_target`.
std::unique_ptr<TypedProgram> typed_program_of(Solver& solver, const Answer& checked);

// The value of the program's translation, with a function for each part that is not a pair or a
// literal.
Term without_closures(const TypedProgram& program, Term value);

}  // namespace fand::native
