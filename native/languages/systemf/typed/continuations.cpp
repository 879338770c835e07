// Call-by-value continuation-passing style, with types (Existential Types, Exercise 43). It takes
// one pass, and makes no redex of its own.

#include <functional>
#include <vector>

#include "checker/base/deep_stack.h"
#include "native/languages/systemf/typed/translations.h"

namespace fand::native {
namespace {

class CpsConverter {
 public:
  explicit CpsConverter(TypedProgram& program)
      : program_(program),
        syntax_(program.syntax()),
        translation_(program.translation("cps")),
        answer_(translation_->child(0)) {}

  Term program() {
    const Term whole = program_.term();
    if (answer_ == program_.type_of(whole)) {
      return convert(whole, {[](Term value) { return value; }});
    }
    const auto fold = [&](Term value) { return syntax_.make(ExistsForm::Fold, {answer_, value}); };
    return syntax_.make(ExistsForm::Unfold, {convert(whole, {fold})});
  }

 private:
  using Form = TargetForm;

  // What is done with a value: either by code that is made here, once, or by a variable.
  struct Continuation {
    std::function<Term(Term value)> rest;
    Term variable = nullptr;
  };

  Term image(Term type) { return program_.image(translation_, type); }
  Term continuation_type(Term source) {
    return syntax_.make(Form::FunType, {image(program_.type_of(source)), answer_});
  }

  Term give(const Continuation& next, Term value) {
    return next.variable != nullptr ? syntax_.application(next.variable, value) : next.rest(value);
  }

  // As a term that takes the value of `source`.
  Term reified(const Continuation& next, Term source) {
    if (next.variable != nullptr) {
      return next.variable;
    }
    const Term name = program_.fresh("v");
    return syntax_.make(Form::Lam,
                        {name, image(program_.type_of(source)), next.rest(syntax_.variable(name))});
  }

  Term computation(Term body) {
    const Term name = program_.fresh("k");
    return syntax_.make(
        Form::Lam, {name, continuation_type(body), convert(body, {{}, syntax_.variable(name)})});
  }

  // Evaluates the subterms after those that are `done`, and gives `finish` the term made of all
  // their values.
  Term with_operands(Term term, std::vector<Term> done, const std::function<Term(Term)>& finish) {
    check_stack();
    if (done.size() == term->arity) {
      return finish(syntax_.store().make(term->constructor, done));
    }
    const Term next = term->child(done.size());
    const auto go_on = [&](Term value) {
      done.push_back(value);
      return with_operands(term, std::move(done), finish);
    };
    if (next->is_leaf() || syntax_.is_type(next)) {
      return go_on(next->is_leaf() ? next : image(next));
    }
    return convert(next, {go_on});
  }

  Term convert(Term term, const Continuation& next) {
    const Form form = syntax_.base().form(term);
    if (syntax_.is_abstraction(term)) {
      const Term body = computation(term->children().back());
      return give(next, form == Form::Lam
                            ? syntax_.make(form, {term->child(0), image(term->child(1)), body})
                            : syntax_.abstraction(term, term->child(0), body));
    }
    if (form == Form::App || form == Form::TApp || syntax_.is(term, ExistsForm::RowApp)) {
      return with_operands(
          term, {}, [&](Term call) { return syntax_.application(call, reified(next, term)); });
    }
    if (form == Form::Let || syntax_.is(term, ExistsForm::Unpack) ||
        syntax_.is(term, ExistsForm::UnpackRow)) {
      return definition(term, next);
    }
    if (form == Form::LetRec) {
      const Term value = convert(term->child(2), {[](Term made) { return made; }});
      return syntax_.make(
          form, {term->child(0), image(term->child(1)), value, convert(term->child(3), next)});
    }
    if (form == Form::If) {
      return convert(term->child(0),
                     {[&](Term condition) { return branch(term, condition, next); }});
    }
    // An operation that may have an effect stays in its place. Any other may move with its value.
    const bool has_effect = form == Form::Print || form == Form::Fail || form == Form::Operation;
    return with_operands(term, {}, [&](Term operation) {
      if (!has_effect) {
        return give(next, operation);
      }
      const Term name = program_.fresh("v");
      return syntax_.make(Form::Let, {name, operation, give(next, syntax_.variable(name))});
    });
  }

  // A `let` or an `unpack`. Its last two places hold the value and the body.
  Term definition(Term term, const Continuation& next) {
    const auto bind = [&](Term value) {
      const Term body = convert(term->children().back(), next);
      return syntax_.is(term, Form::Let)
                 ? syntax_.make(Form::Let, {term->child(0), value, body})
                 : syntax_.unpack(term, term->child(0), term->child(1), value, body);
    };
    return convert(term->child(term->arity - 2), {bind});
  }

  // Both arms go on with one variable, so that what follows them is made once.
  Term branch(Term term, Term condition, const Continuation& next) {
    const Term name = next.variable == nullptr ? program_.fresh("k") : nullptr;
    const Continuation join{{}, name == nullptr ? next.variable : syntax_.variable(name)};
    const Term choice = syntax_.make(
        Form::If, {condition, convert(term->child(1), join), convert(term->child(2), join)});
    return name == nullptr ? choice : syntax_.make(Form::Let, {name, reified(next, term), choice});
  }

  TypedProgram& program_;
  const ExistsSyntax& syntax_;
  Term translation_;
  Term answer_;
};

}  // namespace

Term pass_continuations(TypedProgram& program) {
  return CpsConverter(program).program();
}

}  // namespace fand::native
