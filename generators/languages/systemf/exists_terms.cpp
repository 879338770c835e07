#include "generators/languages/systemf/exists_terms.h"

#include <algorithm>
#include <array>

#include "checker/terms/binding.h"

namespace fand {

Term ExistsTerms::program(int size, bool is_daring) {
  sources_.clear();
  names_ = 0;
  depth_ = 0;
  const Term first = type(random_.between(2, 6));
  const Term value = of(first, size / 2);
  if (value == nullptr || (!is_daring && random_.chance(20))) {
    return value;
  }
  return consume({value, first}, random_.between(1, 5),
                 [&] { return is_daring ? sources_.back().term : of(base(), size / 2); });
}

Term ExistsTerms::base() {
  return syntax_.make(random_.pick(
      {Form::IntType, Form::IntType, Form::BoolType, Form::StringType, Form::UnitType}));
}

Term ExistsTerms::row(int most, Term tail) {
  std::vector<Term> types(random_.between(0, most));
  std::ranges::generate(types, [&] { return type(2); });
  return syntax_.row(types, tail);
}

// `variable` is a type that it may mention often.
Term ExistsTerms::type(int size, Term variable) {
  if (size <= 1) {
    const bool is_known = !sources_.empty() && random_.chance(20);
    return variable != nullptr && random_.chance(60)
               ? variable
               : (is_known ? random_.pick(sources_).type : base());
  }
  const Term own = name("a");
  const Term self = syntax_.make(ExistsForm::TypeVar, {own});
  const Term tuple = syntax_.make(ExistsForm::TupleType,
                                  {syntax_.row({base()}, syntax_.make(ExistsForm::RowVar, {own}))});
  const auto arrow = [&](Term from, Term to) { return syntax_.make(Form::FunType, {from, to}); };
  const auto pair = [&](Term left, Term right) {
    return syntax_.make(Form::PairType, {left, right});
  };
  switch (random_.weighted(std::array{3, 4, 6, 2, 2, 2, 1, 2})) {
    case 0:
      return pair(type(size / 2, variable), type(size / 2, variable));
    case 1:
      return arrow(type(size / 2, variable), type(size / 2, variable));
    case 2:
      return syntax_.make(ExistsForm::ExistsType,
                          {own, random_.chance(70) ? pair(self, arrow(self, type(size / 2, self)))
                                                   : type(size - 1, self)});
    case 3:
      return syntax_.make(Form::ForallType, {own, arrow(self, type(size - 1, self))});
    case 4:
      return syntax_.make(ExistsForm::TupleType, {row(3)});
    case 5:
      return syntax_.make(ExistsForm::ExistsRowType, {own, pair(tuple, arrow(tuple, base()))});
    case 6:
      return syntax_.make(ExistsForm::ForallRowType, {own, arrow(tuple, type(size - 1, tuple))});
    default:
      return syntax_.make(
          ExistsForm::MuType,
          {own, pair(type(size / 2, variable), random_.chance(50) ? self : arrow(base(), self))});
  }
}

Term ExistsTerms::under(Term name, Term type, const std::function<Term()>& body) {
  sources_.push_back({syntax_.variable(name), type});
  const Term term = body();
  sources_.pop_back();
  return term;
}

Term ExistsTerms::of(Term type, int size) {
  constexpr int kDeepest = 30;
  std::vector<Source> known = sources_;
  std::erase_if(known,
                [&](const Source& source) { return !equal(syntax_.store(), source.type, type); });
  const Term fallback = known.empty() ? nullptr : random_.pick(known).term;
  if (depth_ > kDeepest || (fallback != nullptr && size <= 2 && random_.chance(75))) {
    return fallback;
  }
  ++depth_;
  Term term = nullptr;
  const std::size_t choice =
      size <= 2 ? 0 : random_.weighted(std::array{8, sources_.empty() ? 0 : 5, 3, 1});
  if (choice == 1) {
    term =
        consume(random_.pick(sources_), random_.between(1, 3), [&] { return of(type, size / 2); });
  } else if (choice == 2) {
    const Term other = this->type(random_.between(1, 5));
    term = consume({of(other, size / 2), other}, random_.between(0, 3),
                   [&] { return of(type, size / 2); });
  } else if (choice == 3) {
    term = syntax_.make(
        Form::If, {of(syntax_.make(Form::BoolType), 3), of(type, size / 2), of(type, size / 2)});
  }
  term = term != nullptr ? term : introduction(type, size);
  --depth_;
  return term != nullptr ? term : fallback;
}

Term ExistsTerms::introduction(Term type, int size) {
  if (syntax_.is(type, Form::FunType)) {
    const Term own = name("x");
    return syntax_.make(Form::Lam, {own, type->child(0), under(own, type->child(0), [&] {
                                      return of(type->child(1), size - 1);
                                    })});
  }
  if (syntax_.is(type, Form::PairType)) {
    return syntax_.make(Form::Pair, {of(type->child(0), size / 2), of(type->child(1), size / 2)});
  }
  if (syntax_.is(type, Form::ForallType) || syntax_.is(type, ExistsForm::ForallRowType)) {
    const Term own = name("a");
    return syntax_.abstraction(
        type, own, of(syntax_.opened(type, syntax_.bound_variable(type, own)), size - 1));
  }
  switch (syntax_.form(type)) {
    case ExistsForm::ExistsType:
    case ExistsForm::ExistsRowType:
      return package(type, size);
    case ExistsForm::MuType:
      return recursive_value(type, size);
    case ExistsForm::TupleType: {
      std::vector<Term> components;
      Term rest = type->child(0);
      for (; syntax_.is(rest, ExistsForm::MoreRow); rest = rest->child(1)) {
        components.push_back(of(rest->child(0), size / 2));
      }
      return syntax_.is(rest, ExistsForm::EmptyRow) ? syntax_.tuple(components) : nullptr;
    }
    default:
      return literal(type, size);
  }
}

Term ExistsTerms::literal(Term type, int size) {
  Store& store = syntax_.store();
  const auto operation = [&](Form operands, Form op) {
    return syntax_.make(Form::Operation, {of(syntax_.make(operands), size / 2), syntax_.make(op),
                                          of(syntax_.make(operands), size / 2)});
  };
  switch (syntax_.base().form(type)) {
    case Form::IntType:
      return size > 2 ? operation(Form::IntType, random_.pick({Form::Plus, Form::Minus, Form::Minus,
                                                               Form::Times, Form::Divide}))
                      : syntax_.make(Form::Int, {store.integer(random_.between(0, 20))});
    case Form::BoolType:
      return size > 2 ? operation(Form::IntType, random_.pick({Form::Less, Form::Equal}))
                      : syntax_.make(random_.pick({Form::True, Form::False}));
    case Form::StringType:
      return size > 2 ? operation(Form::StringType, Form::Append)
                      : syntax_.make(Form::String, {store.string(random_.pick({"a", "b", ""}))});
    case Form::UnitType:
      return size > 2 ? syntax_.make(Form::Print, {of(syntax_.make(Form::StringType), size - 1)})
                      : syntax_.make(Form::Unit);
    default:
      return nullptr;
  }
}

Term ExistsTerms::package(Term type, int size) {
  const Term witness = syntax_.binds_row(type) ? row(2) : this->type(random_.between(1, 2));
  const Term contents = of(syntax_.opened(type, witness), size - 1);
  return random_.chance(80)
             ? syntax_.pack(witness, contents, type)
             : syntax_.application(
                   syntax_.application(syntax_.make(ExistsForm::PackConstant, {type}), witness),
                   contents);
}

// `let x = e in let rec f = fold (x, f) in f`, or with a function that gives `f`.
Term ExistsTerms::recursive_value(Term type, int size) {
  const Term parts = syntax_.opened(type, type);
  const Term first = name("x");
  const Term own = name("f");
  const Term head = of(parts->child(0), size / 2);
  const Term tail = syntax_.is(parts->child(1), Form::FunType)
                        ? under(own, type, [&] { return introduction(parts->child(1), 2); })
                        : syntax_.variable(own);
  const Term value = syntax_.make(
      ExistsForm::Fold, {type, syntax_.make(Form::Pair, {syntax_.variable(first), tail})});
  return syntax_.make(
      Form::Let,
      {first, head, syntax_.make(Form::LetRec, {own, type, value, syntax_.variable(own)})});
}

Term ExistsTerms::open(Source source, const std::function<Term(Source)>& rest) {
  const Term hidden = name("a");
  const Term own = name("x");
  const Term contents = syntax_.opened(source.type, syntax_.bound_variable(source.type, hidden));
  const Term body = under(own, contents, [&] { return rest(sources_.back()); });
  if (random_.chance(85)) {
    return syntax_.unpack(source.type, hidden, own, source.term, body);
  }
  // The constant needs its result's type, so it is used only to make the same package again.
  const Term again =
      syntax_.pack(syntax_.bound_variable(source.type, hidden), syntax_.variable(own), source.type);
  const Term user =
      syntax_.abstraction(source.type, hidden, syntax_.make(Form::Lam, {own, contents, again}));
  const Term opened =
      syntax_.application(syntax_.make(ExistsForm::UnpackConstant, {source.type}), source.term);
  return syntax_.unpack(source.type, hidden, own,
                        syntax_.application(syntax_.application(opened, source.type), user), body);
}

Term ExistsTerms::eliminate(Source source, const std::function<Term(Source)>& rest) {
  const auto [term, type] = source;
  if (syntax_.is(type, Form::FunType)) {
    const Term call = syntax_.application(term, of(type->child(0), 2));
    return rest(call == nullptr ? source : Source{call, type->child(1)});
  }
  if (syntax_.is(type, Form::PairType)) {
    const Term own = name("x");
    const Term whole = name("p");
    const Term second = under(own, type->child(0), [&] {
      return rest(random_.chance(75) ? Source{syntax_.make(Form::Second, {syntax_.variable(whole)}),
                                              type->child(1)}
                                     : sources_.back());
    });
    return syntax_.make(
        Form::Let,
        {whole, term,
         syntax_.make(Form::Let,
                      {own, syntax_.make(Form::First, {syntax_.variable(whole)}), second})});
  }
  if (syntax_.is(type, Form::ForallType) || syntax_.is(type, ExistsForm::ForallRowType)) {
    const Term argument = syntax_.binds_row(type) ? row(2) : this->type(2);
    return rest({syntax_.application(term, argument), syntax_.opened(type, argument)});
  }
  if (syntax_.is(type, ExistsForm::ExistsType) || syntax_.is(type, ExistsForm::ExistsRowType)) {
    return open(source, rest);
  }
  if (syntax_.is(type, ExistsForm::MuType)) {
    return rest({syntax_.make(ExistsForm::Unfold, {term}), syntax_.opened(type, type)});
  }
  std::vector<Source> components;
  for (Term row = syntax_.is(type, ExistsForm::TupleType) ? type->child(0) : type;
       syntax_.is(row, ExistsForm::MoreRow); row = row->child(1)) {
    components.push_back({syntax_.projection(components.size(), term), row->child(0)});
  }
  return rest(components.empty() ? source : random_.pick(components));
}

Term ExistsTerms::consume(Source source, int steps, const std::function<Term()>& rest) {
  if (source.term == nullptr) {
    return nullptr;
  }
  if (steps > 0) {
    return eliminate(source, [&](Source next) { return consume(next, steps - 1, rest); });
  }
  const Term own = name("x");
  Term body = under(own, source.type, rest);
  if (source.type->arity == 0) {
    const Term print =
        syntax_.make(Form::Print, {syntax_.make(Form::Show, {syntax_.variable(own)})});
    body = syntax_.make(Form::Let, {name("u"), print, body});
  }
  return syntax_.make(Form::Let, {own, source.term, body});
}

}  // namespace fand
