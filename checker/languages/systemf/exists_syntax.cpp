#include "checker/languages/systemf/exists_syntax.h"

#include <algorithm>
#include <array>

#include "checker/base/text.h"
#include "checker/terms/binding.h"

namespace fand {
namespace {

// In the order of `ExistsForm`. One that the grammar lacks is zero.
std::vector<ConstructorId> exists_constructors(const Grammar& grammar) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 4> kNames{
      {{"Target",
        "Pack Unpack PackConstant UnpackConstant Tuple Project RowLam RowApp PackRow UnpackRow "
        "Fold Unfold Rec"},
       {"Components", "Empty More"},
       {"TargetType", "Var Exists Tuple ForallRow ExistsRow Mu Erased"},
       {"Row", "Var Empty More"}}};
  std::vector<ConstructorId> constructors{0};
  for (const auto& [sort_name, names] : kNames) {
    const std::optional<SortId> sort = grammar.find_sort(sort_name);
    for (const std::string_view name : split_words(names)) {
      constructors.push_back(sort ? grammar.find(*sort, name).value_or(0) : 0);
    }
  }
  return constructors;
}

}  // namespace

ExistsSyntax::ExistsSyntax(Store& store)
    : store_(&store),
      base_(store.grammar()),
      forms_(store.grammar().productions.size()),
      constructors_(exists_constructors(store.grammar())) {
  for (std::size_t form = 1; form < constructors_.size(); ++form) {
    forms_[constructors_[form]] = static_cast<ExistsForm>(form);
  }
  forms_[0] = ExistsForm::Other;
}

bool ExistsSyntax::describes(const Grammar& grammar) {
  return std::ranges::count(exists_constructors(grammar), 0) == 1 &&
         TargetSyntax(grammar).is_complete();
}

bool ExistsSyntax::is_type(Term term) const {
  const auto sort_of = [&](ExistsForm form) {
    return store_->grammar().productions[constructors_[static_cast<std::size_t>(form)]].sort;
  };
  const SortId sort = store_->production(term).sort;
  return sort == sort_of(ExistsForm::TypeVar) || sort == sort_of(ExistsForm::RowVar);
}

Term ExistsSyntax::make(ExistsForm form, std::initializer_list<Term> children) const {
  return std::ranges::count(children, nullptr) > 0
             ? nullptr
             : store_->make(constructors_[static_cast<std::size_t>(form)], children);
}

Term ExistsSyntax::make(TargetForm form, std::initializer_list<Term> children) const {
  return std::ranges::count(children, nullptr) > 0
             ? nullptr
             : store_->make(base_.constructor(form), children);
}

Term ExistsSyntax::tuple(const std::vector<Term>& components) const {
  Term list = make(ExistsForm::NoComponents);
  for (auto each = components.rbegin(); each != components.rend(); ++each) {
    list = make(ExistsForm::Component, {*each, list});
  }
  return make(ExistsForm::Tuple, {list});
}

Term ExistsSyntax::row(const std::vector<Term>& types, Term tail) const {
  Term list = tail != nullptr ? tail : make(ExistsForm::EmptyRow);
  for (auto each = types.rbegin(); each != types.rend(); ++each) {
    list = make(ExistsForm::MoreRow, {*each, list});
  }
  return list;
}

Term ExistsSyntax::projection(std::size_t index, Term tuple) const {
  return make(ExistsForm::Project, {store_->integer(static_cast<std::int64_t>(index)), tuple});
}

Term ExistsSyntax::opened(Term type, Term argument) const {
  return substitute(*store_, argument, type->child(0)->level(), type->child(1));
}

bool ExistsSyntax::binds_row(Term binder) const {
  return is(binder, ExistsForm::ForallRowType) || is(binder, ExistsForm::ExistsRowType) ||
         is(binder, ExistsForm::RowLam) || is(binder, ExistsForm::UnpackRow);
}

Term ExistsSyntax::bound_variable(Term binder, Term name) const {
  return make(binds_row(binder) ? ExistsForm::RowVar : ExistsForm::TypeVar, {name});
}

Term ExistsSyntax::abstraction(Term binder, Term name, Term body) const {
  return binds_row(binder) ? make(ExistsForm::RowLam, {name, body})
                           : make(TargetForm::BLam, {name, body});
}

Term ExistsSyntax::application(Term function, Term argument) const {
  if (argument == nullptr || !is_type(argument)) {
    return make(TargetForm::App, {function, argument});
  }
  return form(argument) >= ExistsForm::RowVar ? make(ExistsForm::RowApp, {function, argument})
                                              : make(TargetForm::TApp, {function, argument});
}

Term ExistsSyntax::pack(Term witness, Term value, Term type) const {
  return make(binds_row(type) ? ExistsForm::PackRow : ExistsForm::Pack, {witness, value, type});
}

Term ExistsSyntax::unpack(Term binder, Term hidden, Term name, Term package, Term body) const {
  return make(binds_row(binder) ? ExistsForm::UnpackRow : ExistsForm::Unpack,
              {hidden, name, package, body});
}

}  // namespace fand
