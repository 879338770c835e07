// Terms that take a value apart, so that a wrong part of it changes what the program prints.

#include <algorithm>

#include "checker/terms/equivalence.h"
#include "generators/languages/polyr/polyr_terms.h"

namespace fand::ml {

Term PolyrTerms::traced(Term value, Term type, Term rest) {
  if (rest == nullptr || !random_.chance(tracing_)) {
    return rest;
  }
  const Term print = call(Form::Output, call(Form::FromInt, observed(value, type, 1)));
  return print == nullptr ? rest : make(Form::Let, {types_.name("u"), print, rest});
}

Term PolyrTerms::observed(Term value, Term type, int depth) {
  const Form form = syntax.form(type);
  const auto folder = std::ranges::find(observers_, type, &std::pair<Term, Term>::first);
  if (value == nullptr || form == Form::IntType) {
    return value;
  }
  if (folder != observers_.end()) {
    return make(Form::App, {folder->second, value});
  }
  if (form == Form::BoolType || form == Form::StringType) {
    return form == Form::BoolType ? make(Form::If, {value, number(1), number(0)})
                                  : call(Form::Size, value);
  }
  Term seen = nullptr;
  switch (depth <= 0 ? Form::Other : form) {
    case Form::RecordType:
    case Form::MutableType:
      seen = observed_fields(value, type, depth);
      break;
    case Form::SumType:
    case Form::RecursiveType:
      seen = observed_sum(value, type, depth);
      break;
    case Form::FunType:
      seen = observed(make(Form::App, {value, of(type->child(0), 1)}), type->child(1), depth - 1);
      break;
    case Form::CasesType:
      seen = observed(make(Form::Match, {of(make(Form::SumType, {type->child(0)}), 1), value}),
                      type->child(1), depth - 1);
      break;
    case Form::ListType: {
      const Term head = types_.name("x");
      seen = make(Form::ListCase, {value, number(0), head, types_.name("x"),
                                   observed(make(Form::Var, {head}), type->child(0), depth - 1)});
      break;
    }
    default:
      break;
  }
  return seen != nullptr ? seen : make(Form::Let, {types_.name("u"), value, number(0)});
}

Term PolyrTerms::observed_fields(Term record, Term type, int depth) {
  constexpr std::size_t kMostFields = 3;
  if (syntax.form(record) != Form::Var) {
    return let(record, type, [&](Term variable) { return observed_fields(variable, type, depth); });
  }
  std::vector<Field> fields = syntax.row_of(type->child(0)).fields;
  random_.shuffle(fields);
  fields.resize(std::min(fields.size(), kMostFields));
  Term sum = nullptr;
  for (const Field& field : fields) {
    const Form read = syntax.form(type) == Form::RecordType ? Form::Select : Form::Load;
    const Term part = observed(make(read, {record, field.label}), field.type, depth - 1);
    sum = sum == nullptr ? part : operation(part, Form::Minus, sum);
  }
  return sum;
}

// The labels that an open sum may have besides are left to cases that are in scope.
Term PolyrTerms::observed_sum(Term sum, Term type, int depth) {
  const bool is_recursive = syntax.form(type) == Form::RecursiveType;
  const Term whole = unfolded(syntax.store(), type)->child(0);
  const Row row = syntax.row_of(whole);
  if (syntax.form(row.tail) != Form::EmptyRow) {
    const Term result = types_.base();
    return observed(make(Form::Match, {sum, of(make(Form::CasesType, {whole, result}), 1)}), result,
                    0);
  }
  const Term integer = make(Form::IntType);
  const Term fold = types_.name("f");
  if (is_recursive) {
    observers_.emplace_back(type, make(Form::Var, {fold}));
  }
  Term arms = make(Form::NoArms);
  std::int64_t mark = 0;
  for (const Field& field : row.fields) {
    const Term name = types_.name("x");
    const Term part = observed(make(Form::Var, {name}), field.type, is_recursive ? 1 : depth - 1);
    arms = make(Form::Arm,
                {field.label, name, field.type, operation(part, Form::Plus, number(++mark)), arms});
  }
  const Term handler = make(Form::Cases, {integer, arms});
  if (!is_recursive) {
    return make(Form::Match, {sum, handler});
  }
  observers_.pop_back();
  const Term name = types_.name("x");
  const Term body = make(Form::Match, {make(Form::Var, {name}), handler});
  return make(Form::App, {make(Form::Fun, {fold, name, type, integer, body}), sum});
}

}  // namespace fand::ml
