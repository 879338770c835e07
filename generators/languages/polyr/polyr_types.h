#pragma once

#include "checker/languages/polyr/core/syntax.h"
#include "generators/core/random.h"

namespace fand::ml {

// What a generated term may use. It grows at binders, and is cut back after them.
struct Surroundings {
  // A term with no effect: a variable, or a part of one.
  struct Source {
    Term term = nullptr;
    Term type = nullptr;
  };

  struct RowVariable {
    Term row = nullptr;
    std::vector<Term> lacks;
  };

  std::vector<Source> sources;
  std::vector<Source> polymorphic;  // With schemes for types.
  std::vector<RowVariable> rows;
};

// Random types. They mention variables only as the sources' types do, so most have a term.
class PolyrTypes {
 public:
  PolyrTypes(const Syntax& syntax, Random& random, const Surroundings& scope)
      : syntax_(syntax), random_(random), scope_(scope) {}

  Term name(std::string_view spelling) { return syntax_.store().name(++names_, spelling); }
  void forget_names() { names_ = 0; }

  Term any(int size);
  Term base() {
    return syntax_.make(random_.pick(
        {Form::IntType, Form::IntType, Form::IntType, Form::BoolType, Form::StringType}));
  }
  // From few, so that they collide.
  Term label();
  // A closed row with none of these labels.
  Row row(int fields, int size, const std::vector<Term>& without = {});
  // The row with one more field, if its tail allows any.
  std::optional<std::pair<Row, Term>> widened(Row row, Term type);
  // A row for a variable of this kind. Its tail may be a variable in scope.
  Term row_lacking(const std::vector<Term>& kind);
  // A type like this one, with a label more or less.
  Term varied(Term type);

  // `model` is a record, a sum or cases.
  [[nodiscard]] Term with_row(Term model, const Row& row) const;

 private:
  Term recursive_sum(int size);
  [[nodiscard]] bool may_have(const Row& row, Term label) const;

  const Syntax& syntax_;
  Random& random_;
  const Surroundings& scope_;
  Level names_ = 0;
};

}  // namespace fand::ml
