#include "generators/languages/polyr/polyr_types.h"

#include <algorithm>
#include <array>

namespace fand::ml {

Term PolyrTypes::label() {
  return syntax_.store().label(random_.pick({"a", "b", "c", "d", "e", "1", "2", "10"}));
}

Row PolyrTypes::row(int fields, int size, const std::vector<Term>& without) {
  Row made{{}, syntax_.make(Form::EmptyRow)};
  for (int count = 0; count < fields; ++count) {
    if (const Term next = label();
        made.at(next) == nullptr && std::ranges::count(without, next) == 0) {
      made.fields.push_back({next, any(size / fields)});
    }
  }
  return made;
}

Term PolyrTypes::any(int size) {
  if (!scope_.sources.empty() && random_.chance(size <= 1 ? 15 : 35)) {
    const Term known = random_.pick(scope_.sources).type;
    if (known->size <= 40) {
      return random_.chance(50) ? varied(known) : known;
    }
  }
  const auto some_row = [&](int least) {
    return syntax_.term_of(row(random_.between(least, 4), size - 1));
  };
  switch (size <= 1 ? 0 : random_.weighted(std::array{3, 8, 4, 3, 2, 3, 3, 2})) {
    case 0:
      return base();
    case 1:
      return syntax_.make(Form::RecordType, {some_row(0)});
    case 2:
      return syntax_.make(Form::SumType, {some_row(1)});
    case 3:
      return recursive_sum(size);
    case 4:
      return syntax_.make(Form::ListType, {any(size - 1)});
    case 5:
      return syntax_.make(Form::FunType, {any(size / 2), any(size / 2)});
    case 6:
      return syntax_.make(Form::CasesType, {some_row(0), any(size / 3)});
    default:
      return syntax_.make(Form::MutableType, {some_row(1)});
  }
}

// Its first field does not mention it, so that it has finite values.
Term PolyrTypes::recursive_sum(int size) {
  const Term own = name("t");
  const Term self = syntax_.make(Form::TypeVar, {own});
  Row constructors = row(1, size / 2);
  for (int count = random_.between(1, 2); count > 0; --count) {
    Row parts{{}, syntax_.make(Form::EmptyRow)};
    for (const char* place : {"1", "2"}) {
      parts.fields.push_back({syntax_.store().label(place),
                              parts.fields.empty() || random_.chance(40) ? self : base()});
    }
    const Term payload = random_.pick({self, syntax_.make(Form::ListType, {self}),
                                       syntax_.make(Form::RecordType, {syntax_.term_of(parts)})});
    if (const auto wider = widened(constructors, payload)) {
      constructors = wider->first;
    }
  }
  return syntax_.make(Form::RecursiveType,
                      {own, syntax_.make(Form::SumType, {syntax_.term_of(constructors)})});
}

bool PolyrTypes::may_have(const Row& row, Term label) const {
  const auto tail = std::ranges::find(scope_.rows, row.tail, &Surroundings::RowVariable::row);
  return row.at(label) == nullptr &&
         (tail == scope_.rows.end() || std::ranges::count(tail->lacks, label) > 0);
}

std::optional<std::pair<Row, Term>> PolyrTypes::widened(Row row, Term type) {
  for (int tries = 0; tries < 8; ++tries) {
    if (const Term next = label(); may_have(row, next)) {
      row.fields.push_back({next, type});
      return std::pair(std::move(row), next);
    }
  }
  return std::nullopt;
}

Term PolyrTypes::row_lacking(const std::vector<Term>& kind) {
  Row made = row(random_.between(0, 4), 4, kind);
  for (const Surroundings::RowVariable& variable : scope_.rows) {
    const auto is_lacked = [&](Term each) { return std::ranges::count(variable.lacks, each) > 0; };
    if (std::ranges::all_of(kind, is_lacked) && random_.chance(70)) {
      made.tail = variable.row;
      std::erase_if(made.fields, [&](const Field& field) { return !is_lacked(field.label); });
      break;
    }
  }
  return syntax_.term_of(made);
}

Term PolyrTypes::with_row(Term model, const Row& row) const {
  const Form form = syntax_.form(model);
  return form == Form::CasesType ? syntax_.make(form, {syntax_.term_of(row), model->child(1)})
                                 : syntax_.make(form, {syntax_.term_of(row)});
}

Term PolyrTypes::varied(Term type) {
  const Form form = syntax_.form(type);
  if (form != Form::RecordType && form != Form::CasesType && form != Form::MutableType &&
      form != Form::SumType) {
    return type;
  }
  Row changed = syntax_.row_of(type->child(0));
  if (changed.fields.size() > (form == Form::SumType ? 1 : 0) && random_.chance(50)) {
    changed.fields.erase(changed.fields.begin() +
                         static_cast<std::ptrdiff_t>(random_.below(changed.fields.size())));
  }
  const auto wider = random_.chance(70) ? widened(changed, base()) : std::nullopt;
  return with_row(type, wider ? wider->first : changed);
}

}  // namespace fand::ml
