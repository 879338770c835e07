// Existentials as constants, and as universals (Existential Types, section 6.2.1).

#include "native/languages/systemf/typed/translations.h"

namespace fand::native {
namespace {

class Encoder {
 public:
  Encoder(TypedProgram& program, std::string_view stage)
      : program_(program),
        syntax_(program.syntax()),
        translation_(program.translation(stage)),
        uses_constants_(stage == "constants") {}

  // A recursive value must stay one, so a package in it is left as it is, or made without a `let`.
  Term encode(Term term, bool is_recursive_value = false) {
    if (syntax_.is_type(term)) {
      return program_.image(translation_, term);
    }
    const ExistsForm form = syntax_.form(term);
    if ((form == ExistsForm::Pack || form == ExistsForm::PackRow) &&
        !(uses_constants_ && is_recursive_value)) {
      return package(term, is_recursive_value);
    }
    if (form == ExistsForm::Unpack || form == ExistsForm::UnpackRow) {
      return opening(term);
    }
    if (syntax_.is(term, Form::LetRec)) {
      return syntax_.make(Form::LetRec, {term->child(0), encode(term->child(1)),
                                         encode(term->child(2), true), encode(term->child(3))});
    }
    return program_.with_parts(term, [&](Term part) {
      return encode(part, is_recursive_value && !syntax_.is_abstraction(term));
    });
  }

 private:
  using Form = TargetForm;

  Term package(Term term, bool is_recursive_value) {
    const Term witness = encode(term->child(0));
    const Term value = encode(term->child(1), is_recursive_value);
    const Term type = encode(term->child(2));
    if (uses_constants_) {
      return syntax_.application(
          syntax_.application(syntax_.make(ExistsForm::PackConstant, {type}), witness), value);
    }
    const Term name = program_.fresh("x");
    const Term result = program_.fresh("b");
    const Term user = program_.fresh("k");
    const Term user_type =
        syntax_.opened(type, syntax_.make(ExistsForm::TypeVar, {result}))->child(0);
    const Term use = syntax_.application(syntax_.application(syntax_.variable(user), witness),
                                         is_recursive_value ? value : syntax_.variable(name));
    const Term waiting =
        syntax_.make(Form::BLam, {result, syntax_.make(Form::Lam, {user, user_type, use})});
    return is_recursive_value ? waiting : syntax_.make(Form::Let, {name, value, waiting});
  }

  Term opening(Term term) {
    const Term name = term->child(1);
    Term package = encode(term->child(2));
    if (uses_constants_) {
      package = syntax_.application(
          syntax_.make(ExistsForm::UnpackConstant, {program_.type_of(term->child(2))}), package);
    }
    const Term body =
        syntax_.make(Form::Lam, {name, encode(program_.type_of(name)), encode(term->child(3))});
    return syntax_.application(syntax_.application(package, encode(program_.type_of(term))),
                               syntax_.abstraction(term, term->child(0), body));
  }

  TypedProgram& program_;
  const ExistsSyntax& syntax_;
  Term translation_;
  bool uses_constants_;
};

}  // namespace

Term encode_existentials(TypedProgram& program, std::string_view stage) {
  return Encoder(program, stage).encode(program.term());
}

}  // namespace fand::native
