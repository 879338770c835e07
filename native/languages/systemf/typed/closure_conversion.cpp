// Typed closure conversion (Existential Types, section 6.3).
//
// Code stays where its function was, so it is closed over terms and may mention type variables. An
// abstraction of a type delays its body, and so becomes a closure too. A polymorphic recursive
// function is then just a recursive closure.

#include <algorithm>
#include <functional>
#include <vector>

#include "checker/base/deep_stack.h"
#include "checker/terms/binding.h"
#include "native/languages/systemf/typed/free_variables.h"
#include "native/languages/systemf/typed/translations.h"

namespace fand::native {
namespace {

class ClosureConverter {
 public:
  ClosureConverter(TypedProgram& program, std::string_view stage)
      : program_(program),
        syntax_(program.syntax()),
        free_(syntax_),
        translation_(program.translation(stage)),
        passes_closures_(stage == "closure-passing"),
        fixes_code_(stage == "fix-code") {}

  Term convert(Term term) {
    if (syntax_.is_type(term)) {
      return program_.image(translation_, term);
    }
    if (syntax_.is_abstraction(term)) {
      const Environment environment = environment_of(term, nullptr);
      return closure(term, code(term, environment, {}), environment);
    }
    if (syntax_.is(term, Form::App) || syntax_.is(term, Form::TApp) ||
        syntax_.is(term, ExistsForm::RowApp)) {
      return call(term->child(0), term->child(1));
    }
    if (syntax_.is(term, Form::LetRec) && fixes_code_) {
      return recursive_code(term);
    }
    if (syntax_.is(term, Form::LetRec) && passes_closures_ &&
        syntax_.is_abstraction(term->child(2))) {
      return own_closure(term);
    }
    // Any other recursive closure captures itself, and so is a recursive value: this is "fix-pack".
    return program_.with_parts(term, [&](Term part) { return convert(part); });
  }

 private:
  using Form = TargetForm;
  // Wraps the body of some code in more definitions, given the environment that the code was
  // passed.
  using Prelude = std::function<Term(Term environment, Term body)>;

  struct Environment {
    std::vector<Term> names;
    Term row = nullptr;
  };

  Term converted_type_of(Term part) { return convert(program_.type_of(part)); }

  Environment environment_of(Term value, Term own_name) {
    Environment environment{free_.of(value)};
    std::erase(environment.names, own_name);
    std::vector<Term> types;
    types.reserve(environment.names.size());
    for (const Term name : environment.names) {
      types.push_back(converted_type_of(name));
    }
    environment.row = syntax_.row(types);
    return environment;
  }

  // What the closure's type hides.
  [[nodiscard]] Term witness(const Environment& environment) const {
    return passes_closures_ ? environment.row
                            : syntax_.make(ExistsForm::TupleType, {environment.row});
  }

  Term code(Term function, const Environment& environment, const Prelude& prelude) {
    const Term passed_type = passes_closures_
                                 ? syntax_.opened(converted_type_of(function), environment.row)
                                 : witness(environment);
    const Term name = program_.fresh(passes_closures_ ? "self" : "env");
    const Term passed = syntax_.variable(name);
    const Term fields = passes_closures_ ? syntax_.make(ExistsForm::Unfold, {passed}) : passed;
    Term body = convert(function->children().back());
    body = prelude ? prelude(passed, body) : body;
    for (std::size_t place = environment.names.size(); place-- > 0;) {
      const Term field = syntax_.projection(place + (passes_closures_ ? 1 : 0), fields);
      body = syntax_.make(Form::Let, {environment.names[place], field, body});
    }
    if (!syntax_.is(function, Form::Lam)) {
      return syntax_.abstraction(function, function->child(0),
                                 syntax_.make(Form::Lam, {name, passed_type, body}));
    }
    const Term both = program_.fresh("p");
    body = syntax_.make(Form::Let, {function->child(0),
                                    syntax_.make(Form::Second, {syntax_.variable(both)}), body});
    body =
        syntax_.make(Form::Let, {name, syntax_.make(Form::First, {syntax_.variable(both)}), body});
    return syntax_.make(
        Form::Lam,
        {both, syntax_.make(Form::PairType, {passed_type, convert(function->child(1))}), body});
  }

  [[nodiscard]] Term captured(const Environment& environment,
                              std::vector<Term> components = {}) const {
    for (const Term name : environment.names) {
      components.push_back(syntax_.variable(name));
    }
    return syntax_.tuple(components);
  }

  Term closure(Term function, Term code, const Environment& environment, Term tuple = nullptr) {
    const Term type = converted_type_of(function);
    const Term contents =
        passes_closures_
            ? syntax_.make(ExistsForm::Fold,
                           {syntax_.opened(type, environment.row), captured(environment, {code})})
            : syntax_.make(Form::Pair, {code, tuple != nullptr ? tuple : captured(environment)});
    return syntax_.pack(witness(environment), contents, type);
  }

  Term call(Term function, Term argument) {
    const Term package = convert(function);
    const Term name = program_.fresh("c");
    const Term own = syntax_.variable(name);
    const Term code = passes_closures_
                          ? syntax_.projection(0, syntax_.make(ExistsForm::Unfold, {own}))
                          : syntax_.make(Form::First, {own});
    const Term passed = passes_closures_ ? own : syntax_.make(Form::Second, {own});
    const Term body =
        syntax_.is_type(argument)
            ? syntax_.application(syntax_.application(code, convert(argument)), passed)
            : syntax_.application(code, syntax_.make(Form::Pair, {passed, convert(argument)}));
    return syntax_.unpack(converted_type_of(function), program_.fresh("e"), name, package, body);
  }

  // With closure passing, a recursive function is the closure that its code is given.
  Term own_closure(Term definition) {
    const Term name = definition->child(0);
    const Term function = definition->child(2);
    const Environment environment = environment_of(function, name);
    const Term own_code = code(function, environment, [&](Term passed, Term body) {
      return syntax_.make(
          Form::Let,
          {name, syntax_.pack(environment.row, passed, converted_type_of(function)), body});
    });
    return syntax_.make(
        Form::Let, {name, closure(function, own_code, environment), convert(definition->child(3))});
  }

  void add_functions(Term value, std::vector<Term>& functions) const {
    check_stack();
    if (syntax_.is_abstraction(value)) {
      functions.push_back(value);
    } else if (!value->is_leaf() && !syntax_.is_type(value)) {
      std::ranges::for_each(value->children(), [&](Term part) { add_functions(part, functions); });
    }
  }

  // "fix-code": only the code is recursive, and each call builds the closures again. They share one
  // environment.
  Term recursive_code(Term definition) {
    const Term name = definition->child(0);
    const Term value = definition->child(2);
    const Environment environment = environment_of(value, name);
    std::vector<Term> functions;
    add_functions(value, functions);
    const Term label = program_.fresh("code");
    const Prelude define = [&](Term tuple, Term scope) {
      std::vector<Term> entries;
      const std::function<Term(Term)> rebuild = [&](Term part) {
        if (!syntax_.is_abstraction(part)) {
          return syntax_.is_type(part) ? convert(part) : program_.with_parts(part, rebuild);
        }
        return closure(part, syntax_.variable(entries.emplace_back(program_.fresh("entry"))),
                       environment, tuple);
      };
      const Term rebuilt = rebuild(value);
      Term whole =
          occurs_free(syntax_.store(), name->level(), rebuilt)
              ? syntax_.make(Form::LetRec, {name, convert(definition->child(1)), rebuilt, scope})
              : syntax_.make(Form::Let, {name, rebuilt, scope});
      for (std::size_t place = entries.size(); place-- > 0;) {
        whole = syntax_.make(
            Form::Let, {entries[place], syntax_.projection(place, syntax_.variable(label)), whole});
      }
      return whole;
    };
    std::vector<Term> codes;
    std::vector<Term> types;
    for (const Term function : functions) {
      codes.push_back(code(function, environment, define));
      types.push_back(syntax_.opened(converted_type_of(function), witness(environment))->child(0));
    }
    const Term shared = program_.fresh("env");
    const Term rest = define(syntax_.variable(shared), convert(definition->child(3)));
    return syntax_.make(
        Form::LetRec,
        {label, syntax_.make(ExistsForm::TupleType, {syntax_.row(types)}), syntax_.tuple(codes),
         syntax_.make(Form::Let, {shared, captured(environment), rest})});
  }

  TypedProgram& program_;
  const ExistsSyntax& syntax_;
  FreeTermVariables free_;
  Term translation_;
  bool passes_closures_;
  bool fixes_code_;
};

}  // namespace

Term convert_closures(TypedProgram& program, std::string_view stage) {
  return ClosureConverter(program, stage).convert(program.term());
}

}  // namespace fand::native
