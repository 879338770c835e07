#pragma once

#include <optional>
#include <vector>

#include "checker/engine/solver.h"
#include "generators/core/vocabulary.h"

namespace fand {

// The constructors of F& in one calculus. One that the calculus lacks is zero.
struct FandSyntax {
  FandSyntax() = default;
  explicit FandSyntax(const Calculus& calculus);

  // Whether the calculus has enough of F& for the tuned generators.
  static bool describes(const Calculus& calculus);

  SortId types = kNoSort;
  SortId terms = kNoSort;
  SortId contexts = kNoSort;
  SortId type_variables = kNoSort;
  SortId variables = kNoSort;
  SortId labels = kNoSort;
  SortId integers = kNoSort;
  SortId strings = kNoSort;
  SortId characters = kNoSort;
  SortId instances = kNoSort;  // Substitutions, as theorems speak of them.

  struct {
    // A quantifier has no constraint in a calculus without them.
    ConstructorId variable, function, intersection, forall, record, top, by_name;
    ConstructorId integer, boolean, character, string, unit;
  } type{};

  struct {
    ConstructorId variable, lambda, application, big_lambda, instantiation, merge, annotation;
    ConstructorId record, select, update, restrict;
    ConstructorId integer, truth, falsity, character, string, unit, top;
    ConstructorId let, let_rec, conditional, block, or_else, and_also, operation;
    ConstructorId show, to_string, concat, println, error;
  } term{};

  struct {
    ConstructorId empty, variable, type_variable, by_name;
  } entry{};

  struct {
    ConstructorId plus, minus, times, divide, remainder, append;
    ConstructorId less, at_most, greater, at_least, equal, unequal;
  } op{};

  struct {
    ConstructorId none, more;
  } instance{};

  JudgmentId typing = 0;
  JudgmentId well_formed = 0;
  JudgmentId subtyping = 0;
  std::optional<JudgmentId> disjoint;
  std::optional<JudgmentId> overlaps;
};

// Builds F& terms, and puts questions about them to the calculus's own rules. Null goes through:
// a term with a null part, or with a constructor that the calculus lacks, is null, and nothing
// holds of it.
class FandBuilder {
 public:
  FandBuilder(const FandSyntax& forms, Solver& solver, const Vocabulary& words)
      : syntax(forms), vocabulary(words), solver_(solver) {}

  Term make(ConstructorId constructor, std::initializer_list<Term> children = {}) const;
  Term integer(std::int64_t value) const {
    return make(syntax.term.integer, {store().integer(value)});
  }
  Term variable(Term name) const { return make(syntax.term.variable, {name}); }
  Term operation(Term left, ConstructorId op, Term right) const;
  // These two apply a function in a calculus that has neither form.
  Term annotate(Term term, Term type) const;
  Term let(Term name, Term value, Term type, Term body) const;
  // A type or term that binds a type variable. Where there are no constraints it is dropped.
  Term quantify(ConstructorId constructor, Term name, Term constraint, Term body) const;
  Term declare_type(Term context, Term name, Term constraint) const;
  // The entry that a parameter of this type gets.
  Term declare(Term context, Term name, Term type) const;

  [[nodiscard]] static bool is(Term term, ConstructorId constructor) {
    return constructor != 0 && term != nullptr && term->constructor == constructor;
  }
  // Null if it has none.
  [[nodiscard]] static Term constraint_of(Term binder) {
    return binder->arity == 3 ? binder->child(1) : nullptr;
  }
  // The sides of an intersection, all the way down.
  [[nodiscard]] std::vector<Term> components(Term type) const;

  const Answer* typing_of(Term context, Term term);
  Term type_of(Term context, Term term);
  bool is_well_formed(Term context, Term type);
  bool is_subtype(Term subtype, Term supertype);
  // True in a calculus that has no such judgment.
  bool are_disjoint(Term context, Term left, Term right);
  // A common supertype that the calculus says is not top-like, or null.
  Term overlap(Term left, Term right);

  [[nodiscard]] Store& store() const { return solver_.store(); }

  const FandSyntax& syntax;
  const Vocabulary& vocabulary;

 private:
  Solver& solver_;
};

}  // namespace fand
