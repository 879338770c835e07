#include "checker/languages/polyr/inference/type_builder.h"

#include <algorithm>
#include <string>

#include "checker/base/deep_stack.h"
#include "checker/languages/polyr/inference/type_errors.h"
#include "checker/terms/binding.h"
#include "checker/terms/free_names.h"

namespace fand::ml {

TypeId TypeBuilder::row_of(Form owner, Term origin, TypeId rest, std::vector<RowEntry> entries) {
  try {
    return unifier_.extended(owner, rest, std::move(entries));
  } catch (const Clash& clash) {
    throw TypeError{clash.denial->span() ? clash.denial : origin, clash};
  }
}

TypeId TypeBuilder::extended(Form form, Term origin, TypeId rest, std::vector<RowEntry> entries,
                             TypeId result) {
  return unifier_.make(form, origin, row_of(form, origin, rest, std::move(entries)), result);
}

TypeId TypeBuilder::closed(Form form, Term origin, std::vector<RowEntry> entries, TypeId result) {
  return extended(form, origin, unifier_.make(Form::EmptyRow, origin), std::move(entries), result);
}

TypeId TypeBuilder::tuple(Term origin, const std::vector<TypeId>& types) {
  std::vector<RowEntry> entries;
  for (const TypeId type : types) {
    const Term label = syntax_.store().label(std::to_string(entries.size() + 1));
    entries.push_back({label, type, origin});
  }
  return closed(Form::RecordType, origin, std::move(entries));
}

TypeId TypeBuilder::written(Term type, Term origin, Form owner) {
  check_stack();
  switch (const Form form = syntax_.form(type)) {
    case Form::UnknownType:
      return unifier_.make(Form::TypeVar, origin);
    case Form::UnknownRow:
      return unifier_.make(Form::RowVar, origin);
    case Form::RowField: {
      const Row row = syntax_.row_of(type);
      std::vector<RowEntry> entries;
      entries.reserve(row.fields.size());
      for (const Field& field : row.fields) {
        entries.push_back({field.label, written(field.type, origin), origin});
      }
      return row_of(owner, origin, written(row.tail, origin), std::move(entries));
    }
    case Form::TypeVar:
      if (!written_variables_.contains(type->child(0)->level())) {
        throw TypeError{origin};
      }
      return written_variables_[type->child(0)->level()];
    case Form::RecursiveType:
      return recursive(type, origin);
    case Form::DataType: {
      std::vector<TypeId> arguments;
      for (Term list = type->child(1); list->arity > 0; list = list->child(1)) {
        arguments.push_back(written(list->child(0), origin));
      }
      return data_type(type->child(0), arguments, origin);
    }
    case Form::Other:
    case Form::RowVar:
    case Form::Forall:
    case Form::ForallRow:
      throw TypeError{origin};
    default: {
      const Term own = type->span() ? type : origin;
      const TypeId first = type->arity > 0 ? written(type->child(0), own, form) : 0;
      return unifier_.make(form, own, first, type->arity > 1 ? written(type->child(1), own) : 0);
    }
  }
}

TypeId TypeBuilder::recursive(Term type, Term origin) {
  const auto outer = written_variables_;
  const TypeId own = unifier_.make(Form::TypeVar, origin);
  written_variables_[type->child(0)->level()] = own;
  const TypeId body = written(type->child(1), origin);
  written_variables_ = outer;
  try {
    unifier_.unify(own, body);
  } catch (const Clash& clash) {
    throw TypeError{origin, clash, own, body, "this"};
  }
  return own;
}

TypeId TypeBuilder::constant(Term value, Term origin) {
  const auto type = [&](Form form) { return unifier_.make(form, origin); };
  const auto strings = [&] {
    return unifier_.make(Form::ListType, origin, type(Form::StringType));
  };
  const auto arrow = [&](TypeId from, TypeId to) {
    return unifier_.make(Form::FunType, origin, from, to);
  };
  const auto tuple_of = [&](std::initializer_list<Form> forms) {
    std::vector<TypeId> types(forms.size());
    std::ranges::transform(forms, types.begin(), type);
    return tuple(origin, types);
  };
  constexpr Form kInt = Form::IntType;
  constexpr Form kString = Form::StringType;
  switch (syntax_.form(value)) {
    case Form::Builtin:
      return constant(value->child(0), origin);
    case Form::Integer:
      return type(kInt);
    case Form::True:
    case Form::False:
      return type(Form::BoolType);
    case Form::Text:
    case Form::ProgramName:
      return type(kString);
    case Form::Arguments:
      return strings();
    case Form::Compare:
      return arrow(tuple_of({kString, kString}), type(kInt));
    case Form::Concat:
      return arrow(strings(), type(kString));
    case Form::FromInt:
      return arrow(type(kInt), type(kString));
    case Form::InputLine:
      return arrow(tuple_of({}), type(kString));
    case Form::Output:
      return arrow(type(kString), tuple_of({}));
    case Form::Size:
    case Form::ToInt:
      return arrow(type(kString), type(kInt));
    case Form::Sub:
      return arrow(tuple_of({kString, kInt}), type(kInt));
    case Form::Substring:
      return arrow(tuple_of({kString, kInt, kInt}), type(kString));
    default:
      throw TypeError{origin};
  }
}

// Declarations that are equal declare one type.
TypeId TypeBuilder::data_type(Term declaration, const std::vector<TypeId>& arguments, Term origin) {
  const Term first =
      declarations_.try_emplace(canonical(syntax_.store(), declaration), declaration).first->second;
  return unifier_.declared(first, origin, tuple(origin, arguments));
}

// Whether it has no `?`, recurs only through sums, and each declared type in it is closed and has
// its parameters and their arguments.
bool TypeBuilder::is_complete(Term term) const {
  check_stack();
  const Form form = syntax_.form(term);
  const auto length = [&](Term list, Form link) {
    std::int64_t count = 0;
    for (; syntax_.form(list) == link; list = list->child(1)) {
      ++count;
    }
    return count;
  };
  if (form == Form::UnknownType || form == Form::UnknownRow || form == Form::RowArgument) {
    return false;
  }
  if (form == Form::RecursiveType && syntax_.form(term->child(1)) != Form::SumType) {
    return false;
  }
  if (form == Form::Declaration) {
    const std::int64_t parameters = term->child(1)->number();
    if (parameters < 0 || parameters > length(term->child(2), Form::Forall) ||
        !free_names(syntax_.store().grammar(), {&term, 1}).empty()) {
      return false;
    }
  }
  if (form == Form::DataType &&
      term->child(0)->child(1)->number() != length(term->child(1), Form::TypeArgument)) {
    return false;
  }
  return term->is_leaf() ||
         std::ranges::all_of(term->children(), [&](Term part) { return is_complete(part); });
}

TypeBuilder::Package TypeBuilder::package_of(Term source, bool enters_let) {
  const Term declaration = source->child(0);
  if (!is_complete(declaration)) {
    throw TypeError{source};
  }
  Term scheme = declaration->child(2);
  const auto variables = [&](std::int64_t most) {
    std::vector<TypeId> made;
    for (; syntax_.form(scheme) == Form::Forall && std::ssize(made) < most;
         scheme = scheme->child(1)) {
      written_variables_[scheme->child(0)->level()] =
          made.emplace_back(unifier_.make(Form::TypeVar, source));
    }
    return made;
  };
  Package package{data_type(declaration, variables(declaration->child(1)->number()), source)};
  if (enters_let) {
    unifier_.enter_let();
  }
  package.hidden = variables(INT64_MAX);
  package.contents = written(scheme, source);
  written_variables_.clear();
  return package;
}

}  // namespace fand::ml
