// Polymorphic functions, and their uses at several types and rows.

#include <algorithm>
#include <array>

#include "checker/terms/instantiation.h"
#include "generators/languages/polyr/polyr_terms.h"

namespace fand::ml {

// One new variable, and parameters that give the body something to do with it. A binder is a name
// and, for a row, then its kind.
void PolyrTerms::add_parameters(std::vector<Term>& parameters, std::vector<Term>& binders) {
  const std::size_t choice = random_.weighted(std::array{2, 8, 1, 3, 2});
  const Term name = types_.name(choice == 0 ? "a" : "r");
  if (choice == 0) {
    const Term variable = make(Form::TypeVar, {name});
    binders.insert(binders.end(), {name, nullptr});
    parameters.insert(parameters.end(), {variable, make(Form::FunType, {variable, types_.base()})});
    return;
  }
  Row row = types_.row(random_.between(0, 3), 3);
  std::vector<Term> lacks;
  std::ranges::transform(row.fields, std::back_inserter(lacks), &Field::label);
  for (int more = random_.pick({0, 1, 2, 6}); more > 0; --more) {
    lacks.push_back(types_.label());
  }
  lacks = Syntax::labels_of(syntax.kind_of(lacks));
  row.tail = make(Form::RowVar, {name});
  scope_.rows.push_back({row.tail, lacks});
  binders.insert(binders.end(), {name, syntax.kind_of(lacks)});
  const Term written = syntax.term_of(row);
  if (choice <= 2) {
    parameters.push_back(make(choice == 1 ? Form::RecordType : Form::MutableType, {written}));
    return;
  }
  parameters.push_back(make(Form::CasesType, {written, types_.base()}));
  if (choice == 4) {
    parameters.push_back(make(Form::SumType, {written}));
  }
}

Surroundings::Source PolyrTerms::polymorphic_function(int size) {
  const Extent extent(scope_);
  std::vector<Term> parameters;
  std::vector<Term> binders;
  for (int count = random_.pick({1, 1, 1, 2}); count > 0; --count) {
    add_parameters(parameters, binders);
  }
  std::vector<Term> names;
  for (const Term parameter : parameters) {
    offer(make(Form::Var, {names.emplace_back(types_.name("x"))}), parameter);
  }
  Term type = random_.chance(60) ? types_.varied(random_.pick(parameters)) : types_.any(3);
  Term term = make(Form::Ascription, {of(type, size), type});
  for (std::size_t place = parameters.size(); place-- > 0;) {
    term = traced(make(Form::Var, {names[place]}), parameters[place], term);
  }
  for (std::size_t place = parameters.size(); place-- > 0;) {
    term = make(Form::Fn, {names[place], parameters[place], term});
    type = make(Form::FunType, {parameters[place], type});
  }
  for (std::size_t place = binders.size(); place > 0; place -= 2) {
    const Term name = binders[place - 2];
    const Term kind = binders[place - 1];
    term = kind == nullptr ? make(Form::TypeAbs, {name, term})
                           : make(Form::RowAbs, {name, kind, term});
    type = kind == nullptr ? make(Form::Forall, {name, type})
                           : make(Form::ForallRow, {name, kind, type});
  }
  return {term, type};
}

Term PolyrTerms::definition(Term type, int size) {
  const auto [value, scheme] = polymorphic_function(size / 2);
  if (value == nullptr) {
    return nullptr;
  }
  const Extent extent(scope_);
  const Term name = types_.name("f");
  const Surroundings::Source function{make(Form::Var, {name}), scheme};
  scope_.polymorphic.push_back(function);
  const Term body =
      use(function, [&] { return use(function, [&] { return of(type, size / 3); }); });
  return make(Form::Let, {name, value, body});
}

// `let x = Frozen (e1, fn y => e2) in unpack x as fn p => e3`, where `Frozen 'a` hides `'b` in
// `('b, 'b -> 'a)`.
Term PolyrTerms::packed(Term type, int size) {
  Store& store = syntax.store();
  const auto contents = [&](Term result, Term hidden) {
    const Row row{
        {{store.label("1"), hidden}, {store.label("2"), make(Form::FunType, {hidden, result})}},
        make(Form::EmptyRow)};
    return make(Form::RecordType, {syntax.term_of(row)});
  };
  const std::array names{store.name(1, "a"), store.name(2, "b")};
  const Term scheme =
      make(Form::Forall,
           {names[0], make(Form::Forall, {names[1], contents(make(Form::TypeVar, {names[0]}),
                                                             make(Form::TypeVar, {names[1]}))})});
  const Term declaration =
      make(Form::Declaration, {store.label("Frozen"), store.integer(1), scheme});
  const Term result = types_.base();
  const Term witness = types_.any(2);
  const Term package = make(
      Form::Pack, {declaration, make(Form::DataType, {declaration, syntax.instance_of({result})}),
                   syntax.instance_of({witness}), of(contents(result, witness), size / 3)});
  const Term hidden = types_.name("b");
  const Term opened = contents(result, make(Form::TypeVar, {hidden}));
  Term name = nullptr;
  const Term body = under(
      name, opened, [&](Term variable) { return traced(variable, opened, of(type, size / 2)); });
  const Term own = types_.name("x");
  const Term user = make(Form::TypeAbs, {hidden, make(Form::Fn, {name, opened, body})});
  return make(Form::Let, {own, package,
                          make(Form::Unpack, {declaration, type, make(Form::Var, {own}), user})});
}

// Applies the function, and names the result for `rest`.
Term PolyrTerms::use(const Surroundings::Source& function, const std::function<Term()>& rest) {
  std::vector<Term> binders;
  for (Term scheme = function.type; syntax.form(scheme) != Form::FunType;
       scheme = scheme->children().back()) {
    binders.push_back(scheme);
  }
  Term arguments = make(Form::NoArguments);
  for (auto binder = binders.rbegin(); binder != binders.rend(); ++binder) {
    arguments = syntax.form(*binder) == Form::Forall
                    ? make(Form::TypeArgument, {types_.any(2), arguments})
                    : make(Form::RowArgument,
                           {types_.row_lacking(Syntax::labels_of((*binder)->child(1))), arguments});
  }
  Term type = instantiate(syntax.store(), function.type, arguments);
  Term applied = make(Form::Instance, {function.term, arguments});
  for (; syntax.form(type) == Form::FunType; type = type->child(1)) {
    applied = make(Form::App, {applied, of(type->child(0), random_.between(1, 3))});
  }
  return applied == nullptr
             ? rest()
             : let(applied, type, [&](Term result) { return traced(result, type, rest()); });
}

}  // namespace fand::ml
