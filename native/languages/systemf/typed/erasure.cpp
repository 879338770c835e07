// Type erasure (Existential Types, section 6.2.2). An abstraction of a type delays its body, so it
// becomes a thunk. A tuple becomes pairs that end in `()`.

#include <algorithm>
#include <array>
#include <unordered_map>
#include <utility>

#include "checker/base/deep_stack.h"
#include "checker/base/diagnostic.h"
#include "native/languages/systemf/typed/translations.h"

namespace fand::native {
namespace {

class TypeEraser {
 public:
  explicit TypeEraser(const ExistsSyntax& syntax)
      : syntax_(syntax), nothing_(syntax.make(ExistsForm::ErasedType)) {}

  Term erase(Term term) {
    if (term->is_leaf()) {
      return term;
    }
    if (syntax_.is_type(term)) {
      return nothing_;
    }
    if (!erased_.contains(term)) {
      check_stack();
      const Term result = erase_form(term);
      erased_[term] = result;
    }
    return erased_[term];
  }

 private:
  using Form = TargetForm;

  Term function(Term name, Term body) { return syntax_.make(Form::Lam, {name, nothing_, body}); }
  Term forced(Term thunk) { return syntax_.make(Form::App, {thunk, syntax_.make(Form::Unit)}); }

  // A thunk's parameter takes the place of the type variable, which nothing mentions any more.
  Term erase_form(Term term) {
    const Terms at = term->children();
    if (syntax_.is(term, Form::BLam) || syntax_.is(term, ExistsForm::RowLam)) {
      return function(syntax_.store().name(at[0]->level(), "u"), erase(at[1]));
    }
    if (syntax_.is(term, Form::TApp) || syntax_.is(term, ExistsForm::RowApp)) {
      return forced(erase(at[0]));
    }
    switch (syntax_.form(term)) {
      case ExistsForm::Pack:
      case ExistsForm::PackRow:
      case ExistsForm::Fold:
        return erase(at[1]);
      case ExistsForm::Unfold:
      case ExistsForm::Tuple:
        return erase(at[0]);
      case ExistsForm::Unpack:
      case ExistsForm::UnpackRow:
        return syntax_.make(Form::Let, {at[1], erase(at[2]), erase(at[3])});
      case ExistsForm::NoComponents:
        return syntax_.make(Form::Unit);
      case ExistsForm::Component:
        return syntax_.make(Form::Pair, {erase(at[0]), erase(at[1])});
      case ExistsForm::Project:
        return projection(at[0]->number(), erase(at[1]));
      case ExistsForm::PackConstant:
      case ExistsForm::UnpackConstant:
        return constant(syntax_.is(term, ExistsForm::PackConstant));
      default:
        std::array<Term, kMostPlaces> children{};
        std::ranges::transform(at, children.begin(), [&](Term child) { return erase(child); });
        return syntax_.store().make(term->constructor, Terms(children.data(), term->arity));
    }
  }

  Term projection(std::int64_t index, Term tuple) {
    if (const std::uint64_t most = syntax_.store().limits().steps; std::cmp_greater(index, most)) {
      throw_step_limit("type erasure", most);
    }
    for (; index > 0; --index) {
      tuple = syntax_.make(Form::Second, {tuple});
    }
    return syntax_.make(Form::First, {tuple});
  }

  Term constant(bool packs) {
    const Term value = syntax_.store().name(1, "x");
    const Term unit = syntax_.store().name(2, "u");
    const Term user = syntax_.store().name(3, "k");
    if (packs) {
      return function(unit, function(value, syntax_.variable(value)));
    }
    const Term use =
        syntax_.make(Form::App, {forced(syntax_.variable(user)), syntax_.variable(value)});
    return function(value, function(unit, function(user, use)));
  }

  const ExistsSyntax& syntax_;
  Term nothing_;
  std::unordered_map<Term, Term> erased_;
};

}  // namespace

Term erase_types(const ExistsSyntax& syntax, Term term) {
  return TypeEraser(syntax).erase(term);
}

}  // namespace fand::native
