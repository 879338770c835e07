#pragma once

#include <unordered_map>
#include <vector>

#include "checker/languages/polyr/inference/unifier.h"

namespace fand::ml {

// Makes the types that need no inference: those with given labels, those of constants, and those
// that a program writes or declares. `origin` is where a message points. Throws a `TypeError`.
class TypeBuilder {
 public:
  // A declared type at new variables.
  struct Package {
    TypeId type = 0;
    std::vector<TypeId> hidden;
    TypeId contents = 0;
  };

  TypeBuilder(const Syntax& syntax, Unifier& unifier) : syntax_(syntax), unifier_(unifier) {}

  // A record, a sum or cases, whose row is the entries and then `rest`. Only cases have a `result`.
  TypeId extended(Form form, Term origin, TypeId rest, std::vector<RowEntry> entries,
                  TypeId result = 0);
  TypeId closed(Form form, Term origin, std::vector<RowEntry> entries, TypeId result = 0);
  TypeId tuple(Term origin, const std::vector<TypeId>& types);

  TypeId constant(Term value, Term origin);
  // A type, or the row of an `owner`, with a new variable for each `?`.
  TypeId written(Term type, Term origin, Form owner = Form::RecordType);
  // `source` is a `pack` or an `unpack`. With `enters_let`, the hidden variables are made one level
  // deeper, which the caller must leave.
  Package package_of(Term source, bool enters_let);

 private:
  TypeId row_of(Form owner, Term origin, TypeId rest, std::vector<RowEntry> entries);
  TypeId recursive(Term type, Term origin);
  TypeId data_type(Term declaration, const std::vector<TypeId>& arguments, Term origin);
  [[nodiscard]] bool is_complete(Term term) const;

  const Syntax& syntax_;
  Unifier& unifier_;
  std::unordered_map<Level, TypeId> written_variables_;
  std::unordered_map<Term, Term> declarations_;
};

}  // namespace fand::ml
