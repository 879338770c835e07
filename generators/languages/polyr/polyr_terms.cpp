#include "generators/languages/polyr/polyr_terms.h"

#include <algorithm>
#include <array>

#include "checker/terms/equivalence.h"
#include "generators/core/editing.h"

namespace fand::ml {

void PolyrTerms::begin() {
  scope_ = {};
  types_.forget_names();
  observers_.clear();
  depth_ = 0;
  tracing_ = random_.pick({0, 30, 70});
  may_fail_ = random_.chance(15);
}

Term PolyrTerms::any(int size) {
  if (random_.chance(40)) {
    return program(size);
  }
  begin();
  return random_.chance(50) ? polymorphic_function(size).term
                            : of(types_.any(random_.between(1, 6)), size);
}

// Observing adds about as much again.
Term PolyrTerms::program(int size) {
  begin();
  const Term type = types_.any(random_.between(1, std::min(size, 6)));
  const Term term =
      size > 16 && random_.chance(60) ? definition(type, size / 3) : of(type, size / 2);
  return random_.chance(30) ? term : observed(term, type, 3);
}

Term PolyrTerms::relabelled(Term term) {
  std::vector<std::size_t> places;
  for (std::size_t place = 0; !term->is_leaf() && place < term->arity; ++place) {
    const Term child = term->child(place);
    const bool is_term = syntax.form(child) >= Form::Constant && syntax.form(child) <= Form::Arm;
    places.insert(places.end(), child->constructor == kLabel ? 8 : (is_term ? child->size - 1 : 0),
                  place);
  }
  if (places.empty()) {
    return term;
  }
  const std::size_t place = random_.pick(places);
  const Term child = term->child(place);
  return with_child(syntax.store(), term, place,
                    child->is_leaf() ? types_.label() : relabelled(child));
}

Term PolyrTerms::tuple(std::initializer_list<Term> parts) const {
  Term fields = make(Form::NoFields);
  for (std::size_t place = parts.size(); place > 0; --place) {
    fields = make(Form::Field,
                  {syntax.store().label(std::to_string(place)), parts.begin()[place - 1], fields});
  }
  return make(Form::Record, {fields});
}

void PolyrTerms::offer(Term term, Term type, int depth) {
  scope_.sources.push_back({term, type});
  const Form form = syntax.form(type);
  if (depth > 0 && (form == Form::RecordType || form == Form::MutableType)) {
    for (const Field& field : syntax.row_of(type->child(0)).fields) {
      offer(make(form == Form::RecordType ? Form::Select : Form::Load, {term, field.label}),
            field.type, depth - 1);
    }
  }
}

Term PolyrTerms::under(Term& name, Term type, const Body& body) {
  const Extent extent(scope_);
  name = types_.name("x");
  const Term variable = make(Form::Var, {name});
  offer(variable, type);
  return body(variable);
}

Term PolyrTerms::let(Term value, Term type, const Body& body) {
  Term name = nullptr;
  const Term scope = value == nullptr ? nullptr : under(name, type, body);
  return make(Form::Let, {name, value, scope});
}

Term PolyrTerms::traced_let(Term value, Term type, Term result, int size) {
  return let(value, type, [&](Term variable) { return traced(variable, type, of(result, size)); });
}

Term PolyrTerms::of(Term type, int size) {
  constexpr int kDeepest = 24;
  if (type == nullptr || depth_ > kDeepest) {
    return nullptr;
  }
  ++depth_;
  Term term = nullptr;
  const int own = part_of(size);
  const int large = size > 8 ? 1 : 0;
  const int uses = scope_.polymorphic.empty() ? 0 : 5;
  switch (size <= 1
              ? -1
              : random_.weighted(std::array{10, 8, 4, 2, 2, 2 * large, 2 * large, uses, large})) {
    case 0:
      term = introduction(type, size);
      break;
    case 1:
      term = elimination(type, size);
      break;
    case 2: {
      const Term other = types_.any(random_.between(1, 5));
      term = traced_let(of(other, own), other, type, size - own);
      break;
    }
    case 3:
      term = make(Form::If, {of(make(Form::BoolType), 3), of(type, own), of(type, size - own - 3)});
      break;
    case 4:
      term = make(Form::Let, {types_.name("u"), effect(own), of(type, size - own)});
      break;
    case 5:
      term = recursion(type, size);
      break;
    case 6:
      term = definition(type, size);
      break;
    case 7:
      term = use(random_.pick(scope_.polymorphic), [&] { return of(type, size - 6); });
      break;
    case 8:
      term = packed(type, size);
      break;
    default:
      break;
  }
  term = term != nullptr ? term : smallest(type);
  --depth_;
  return term;
}

Term PolyrTerms::source_of(Term type) {
  std::vector<Term> found;
  for (const Surroundings::Source& source : scope_.sources) {
    if (source.type->constructor == type->constructor &&
        equivalent(syntax.store(), source.type, type)) {
      found.push_back(source.term);
    }
  }
  return found.empty() ? nullptr : random_.pick(found);
}

Term PolyrTerms::smallest(Term type) {
  const Term known = source_of(type);
  const Term made = known != nullptr && random_.chance(70) ? nullptr : introduction(type, 1);
  return made != nullptr ? made : known;
}

Term PolyrTerms::introduction(Term type, int size) {
  Term name = nullptr;
  switch (syntax.form(type)) {
    case Form::IntType:
      return integer(size);
    case Form::BoolType: {
      const Form op = random_.pick(
          {Form::Equal, Form::Unequal, Form::Less, Form::AtMost, Form::Greater, Form::AtLeast});
      const Term integer = make(Form::IntType);
      return size <= 1
                 ? constant(random_.pick({Form::True, Form::False}))
                 : make(Form::Operation, {of(integer, size / 2), make(op), of(integer, size / 2)});
    }
    case Form::StringType:
      return text(size);
    case Form::FunType: {
      const Term body = under(name, type->child(0),
                              [&](Term /*variable*/) { return of(type->child(1), size - 1); });
      return make(Form::Fn, {name, type->child(0), body});
    }
    case Form::ListType:
      return size <= 1 && (depth_ > 6 || random_.chance(50))
                 ? make(Form::Nil, {type->child(0)})
                 : make(Form::Cons, {of(type->child(0), size / 2), of(type, size / 2)});
    case Form::SumType:
    case Form::RecursiveType:
      return variant(type, size);
    case Form::MutableType:
    case Form::RecordType:
    case Form::CasesType:
      return with_labels(type, size);
    default:
      return nullptr;
  }
}

Term PolyrTerms::integer(int size) {
  constexpr std::int64_t kLargest = (std::int64_t{1} << 62) - 1;
  const Term type = make(Form::IntType);
  const Term string = make(Form::StringType);
  if (size <= 1) {
    return number(random_.chance(2) ? kLargest : random_.between(0, random_.pick({2, 9, 99})));
  }
  switch (random_.weighted(std::array{16, 2, 1, 1, may_fail_ ? 2 : 0})) {
    case 0: {
      const Form op = random_.pick({Form::Plus, Form::Plus, Form::Minus, Form::Minus, Form::Times,
                                    Form::Divide, Form::Remainder});
      const bool is_guarded = op >= Form::Divide && !may_fail_;
      const Term left = of(type, size / 2);
      return operation(left, op, is_guarded ? number(random_.between(2, 7)) : of(type, size / 2));
    }
    case 1:
      return call(Form::Size, of(string, size - 1));
    case 2:
      return call(Form::ToInt, of(string, size - 1));
    case 3:
      return call(Form::Compare, tuple({of(string, size / 2), of(string, size / 2)}));
    default:
      return call(Form::Sub, tuple({of(string, size / 2), of(type, 1)}));
  }
}

Term PolyrTerms::text(int size) {
  const Term type = make(Form::StringType);
  const Term integer = make(Form::IntType);
  switch (size <= 1 ? 0 : random_.weighted(std::array{1, 4, 4, 1})) {
    case 0:
      return constant(Form::Text,
                      {syntax.store().string(random_.pick({"", "a", "bc", " -12x", "\"\n", "é"}))});
    case 1:
      return call(Form::FromInt, of(integer, size - 1));
    case 2:
      return call(Form::Concat, of(make(Form::ListType, {type}), size - 1));
    default:
      return call(Form::Substring,
                  tuple({of(type, size - 3), may_fail_ ? of(integer, 1) : number(0),
                         may_fail_ ? of(integer, 1) : number(0)}));
  }
}

// A small value of a recursive sum takes the smallest payload, which does not mention the sum.
Term PolyrTerms::variant(Term type, int size) {
  Row row = syntax.row_of(unfolded(syntax.store(), type)->child(0));
  if (row.fields.empty()) {
    return nullptr;
  }
  const bool must_end = size <= 1 && syntax.form(type) == Form::RecursiveType;
  const auto chosen =
      must_end ? std::ranges::min_element(row.fields, {},
                                          [](const Field& each) { return each.type->size; })
               : row.fields.begin() + static_cast<std::ptrdiff_t>(random_.below(row.fields.size()));
  const Field own = *chosen;
  row.fields.erase(chosen);
  // Without the ascriptions, the rules would give types that are only equivalent to these.
  const Term payload = make(Form::Ascription, {of(own.type, size - 1), own.type});
  return make(Form::Ascription,
              {make(Form::Variant, {own.label, syntax.term_of(row), payload}), type});
}

Term PolyrTerms::added(Term whole, Term type, const Field& field, int size) {
  if (whole == nullptr) {
    return nullptr;
  }
  if (syntax.form(type) != Form::CasesType) {
    return make(Form::Extend, {whole, field.label, of(field.type, size)});
  }
  Term name = nullptr;
  const Term body = under(name, field.type, [&](Term variable) {
    return traced(variable, field.type, of(type->child(1), size));
  });
  return make(Form::AddCase, {whole, field.label, name, field.type, body});
}

// Takes away the labels that are not wanted, and adds those that are missing.
Term PolyrTerms::reshaped(const Surroundings::Source& source, Term type, int size) {
  const Form form = syntax.form(type);
  const Row from = syntax.row_of(source.type->child(0));
  const Row to = syntax.row_of(type->child(0));
  const auto is_in = [&](const Row& row, const Field& field) {
    return row.at(field.label) == field.type;
  };
  Term term = form == Form::MutableType ? make(Form::Freeze, {source.term}) : source.term;
  for (const Field& field : from.fields) {
    if (!is_in(to, field)) {
      term = make(form == Form::CasesType ? Form::DropCase : Form::Subtract, {term, field.label});
    }
  }
  for (const Field& field : to.fields) {
    term = is_in(from, field) ? term
                              : added(term, type, field, size / static_cast<int>(to.fields.size()));
  }
  return form == Form::MutableType ? make(Form::Thaw, {term}) : term;
}

Term PolyrTerms::with_labels(Term type, int size) {
  const Form form = syntax.form(type);
  Row row = syntax.row_of(type->child(0));
  std::vector<Surroundings::Source> models = scope_.sources;
  std::erase_if(models, [&](const Surroundings::Source& source) {
    return source.type->constructor != type->constructor ||
           (form == Form::CasesType && source.type->child(1) != type->child(1)) ||
           syntax.row_of(source.type->child(0)).tail != row.tail;
  });
  const bool is_open = syntax.form(row.tail) != Form::EmptyRow;
  if (is_open || (!models.empty() && size > 1 && random_.chance(30))) {
    return models.empty() ? nullptr : reshaped(random_.pick(models), type, size);
  }
  random_.shuffle(row.fields);
  if (form != Form::MutableType && size > 2 && !row.fields.empty() && random_.chance(40)) {
    const Field last = row.fields.back();
    row.fields.pop_back();
    return added(of(types_.with_row(type, row), size / 2), type, last, size / 2);
  }
  const int each = size / std::max<int>(1, static_cast<int>(row.fields.size()));
  Term items = make(form == Form::CasesType ? Form::NoArms : Form::NoFields);
  for (const Field& field : row.fields) {
    const Term alone = added(items, type, field, each);
    if (alone == nullptr) {
      return nullptr;
    }
    items =
        form == Form::CasesType
            ? make(Form::Arm, {field.label, alone->child(2), field.type, alone->child(4), items})
            : make(Form::Field, {field.label, alone->child(2), items});
  }
  if (form == Form::CasesType) {
    return make(Form::Cases, {type->child(1), items});
  }
  return form == Form::MutableType ? make(Form::Thaw, {make(Form::Record, {items})})
                                   : make(Form::Record, {items});
}

Term PolyrTerms::elimination(Term type, int size) {
  const Form form = syntax.form(type);
  const Term other = types_.any(random_.between(1, 4));
  switch (random_.weighted(
      std::array{3, 4, 5, 2, form == Form::RecordType || form == Form::CasesType ? 5 : 0})) {
    case 0:
      return make(Form::App,
                  {of(make(Form::FunType, {other, type}), size * 2 / 3), of(other, size / 3)});
    case 1: {
      const bool is_record = syntax.form(other) == Form::RecordType;
      const auto row =
          types_.widened(is_record ? syntax.row_of(other->child(0)) : types_.row(2, 2), type);
      const bool is_mutable = !is_record && random_.chance(25);
      const Term whole = !row ? nullptr
                              : make(is_mutable ? Form::MutableType : Form::RecordType,
                                     {syntax.term_of(row->first)});
      return make(is_mutable ? Form::Load : Form::Select,
                  {of(whole, size - 1), row ? row->second : nullptr});
    }
    case 2: {
      const Term own = unfolded(syntax.store(), other);
      const bool is_sum = syntax.form(own) == Form::SumType;
      const Term row =
          is_sum ? own->child(0) : syntax.term_of(types_.row(random_.between(1, 3), 4));
      return make(Form::Match, {of(is_sum ? other : make(Form::SumType, {row}), size / 3),
                                of(make(Form::CasesType, {row, type}), size * 2 / 3)});
    }
    case 3: {
      const Term list = make(Form::ListType, {other});
      Term head = nullptr;
      Term tail = nullptr;
      const Term body = under(head, other, [&](Term /*head*/) {
        return under(tail, list, [&](Term /*tail*/) { return of(type, size / 2); });
      });
      return make(Form::ListCase, {of(list, size / 3), of(type, 1), head, tail, body});
    }
    default: {
      const auto row = types_.widened(syntax.row_of(type->child(0)), other);
      return !row ? nullptr
                  : make(form == Form::RecordType ? Form::Subtract : Form::DropCase,
                         {of(types_.with_row(type, row->first), size - 1), row->second});
    }
  }
}

Term PolyrTerms::effect(int size) {
  std::vector<Surroundings::Source> fields = scope_.sources;
  std::erase_if(fields, [&](const Surroundings::Source& each) {
    return syntax.form(each.term) != Form::Load;
  });
  if (fields.empty() || random_.chance(20)) {
    return call(Form::Output, of(make(Form::StringType), size - 1));
  }
  const auto [load, type] = random_.pick(fields);
  return make(Form::Store, {load->child(0), load->child(1), of(type, size - 1)});
}

// `(fun f n = if n <= 0 then e1 else let x = f (n - 1) in e2) 3`, or two such that call each other.
Term PolyrTerms::recursion(Term type, int size) {
  const Term integer = make(Form::IntType);
  const Term own = types_.name("f");
  const Term self = make(Form::Var, {own});
  const auto body_calling = [&](Term callee, Term& name, int share) {
    return under(name, integer, [&](Term count) {
      const Term again = make(Form::App, {callee, operation(count, Form::Minus, number(1))});
      const Term step = random_.chance(30) ? again : traced_let(again, type, type, share / 2);
      return make(Form::If, {operation(count, Form::AtMost, number(0)), of(type, share / 3), step});
    });
  };
  const Term rounds = number(random_.between(0, 4));
  Term name = nullptr;
  if (random_.chance(70)) {
    const Term body = body_calling(self, name, size - 6);
    return make(Form::App, {make(Form::Fun, {own, name, integer, type, body}), rounds});
  }
  const std::array labels{syntax.store().label("odd"), syntax.store().label("even")};
  Term fields = make(Form::NoFields);
  Term row = make(Form::EmptyRow);
  for (std::size_t index = 0; index < 2; ++index) {
    const Term body =
        body_calling(make(Form::Select, {self, labels.at(1 - index)}), name, size / 3);
    fields = make(Form::Field, {labels.at(index), make(Form::Fn, {name, integer, body}), fields});
    row = make(Form::RowField, {labels.at(index), make(Form::FunType, {integer, type}), row});
  }
  const Term group = make(Form::Rec, {own, make(Form::RecordType, {row}), fields});
  return make(Form::App, {make(Form::Select, {group, labels[0]}), rounds});
}

}  // namespace fand::ml
