#include "checker/languages/polyr/surface/program_text.h"

#include <algorithm>

#include <fmt/core.h>

#include "checker/base/deep_stack.h"
#include "checker/languages/polyr/core/value_text.h"
#include "checker/notation/printer.h"
#include "checker/terms/binding.h"

namespace fand::ml {
namespace {

// Binders are numbered by depth, so a name with its number is never captured.
class ProgramPrinter {
 public:
  explicit ProgramPrinter(const Syntax& syntax) : syntax_(syntax) {}

  std::string loose(Term term) {
    check_stack();
    const Terms at = term->children();
    switch (syntax_.form(term)) {
      case Form::Fn:
        return fmt::format("fn {} => {}", name(at[0]), loose(at[2]));
      case Form::If:
        return fmt::format("if {} then {} else {}", loose(at[0]), loose(at[1]), loose(at[2]));
      case Form::Match:
        return fmt::format("match {} with {}", closed(at[0]), loose(at[1]));
      case Form::Cases:
        return at[1]->arity == 0 ? "nocases" : "cases " + arms(at[1]);
      case Form::AddCase:
        return fmt::format("cases `{} {} => {} default: {}", at[1]->text(), name(at[2]),
                           closed(at[4]), loose(at[0]));
      case Form::ListCase:
        return fmt::format("case {} of [] => {} | {} :: {} => {}", loose(at[0]), closed(at[1]),
                           name(at[2]), name(at[3]), loose(at[4]));
      case Form::Store:
        return fmt::format("{}!{} := {}", atom(at[0]), at[1]->text(), loose(at[2]));
      default:
        return closed(term);
    }
  }

 private:
  static std::string name(Term binder) {
    return fmt::format("{}{}", binder->text().starts_with('f') ? "f" : "x", binder->level());
  }

  // It takes in nothing that follows it, unless that is an operator.
  std::string closed(Term term) {
    const Terms at = term->children();
    switch (const Form form = syntax_.form(term)) {
      case Form::Let:
        return "let " + declarations(term);
      case Form::Fun:
        return fmt::format("let {} in {} end", function(term, at[0]), name(at[0]));
      case Form::Rec:
        return group(term);
      case Form::Subtract:
      case Form::DropCase:
        return fmt::format("let val {}{{{} = _, ... = rest}} = {} in rest end",
                           form == Form::DropCase ? "`" : "", at[1]->text(), loose(at[0]));
      case Form::Operation:
        return fmt::format("{} {} {}", applied(at[0]), print(syntax_.store().grammar(), at[1]),
                           applied(at[2]));
      case Form::Cons:
        return applied(at[0]) +
               " :: " + (syntax_.form(at[1]) == form ? closed(at[1]) : applied(at[1]));
      case Form::Variant:
        return fmt::format("`{} {}", at[0]->text(), atom(at[2]));
      default:
        return applied(term);
    }
  }

  std::string applied(Term term) {
    return syntax_.form(term) == Form::App ? applied(term->child(0)) + " " + atom(term->child(1))
                                           : atom(term);
  }

  std::string atom(Term term) {
    const Terms at = term->children();
    switch (syntax_.form(term)) {
      case Form::Var:
        return name(at[0]);
      case Form::Constant:
        return constant(at[0]);
      case Form::Nil:
        return "[]";
      case Form::Record:
        return at[0]->arity == 0 ? "()" : "{" + items(term, false) + "}";
      case Form::Extend:
        return "{" + items(term, false) + "}";
      case Form::Thaw:
        return "{|" + items(at[0], true) + "|}";
      case Form::Freeze:
        return atom(at[0]);
      case Form::Select:
        return fmt::format("{}.{}", atom(at[0]), at[1]->text());
      case Form::Load:
        return fmt::format("{}!{}", atom(at[0]), at[1]->text());
      case Form::Pack:
        return atom(at[3]);
      case Form::Unpack:
        return fmt::format("({} {})", atom(at[3]), atom(at[2]));
      case Form::Location:
      case Form::Other:
        return "()";
      default:
        return "(" + loose(term) + ")";
    }
  }

  std::string constant(Term value) {
    switch (syntax_.form(value)) {
      case Form::Integer: {
        const std::int64_t number = value->child(0)->number();
        return number < 0 ? fmt::format("(-{} - 1)", -(number + 1)) : std::to_string(number);
      }
      case Form::Text:
        return string_literal(value->child(0)->text());
      case Form::Builtin:
        return syntax_.form(value->child(0)) == Form::Output
                   ? "print"
                   : "String." + syntax_.store().production(value->child(0)).name;
      default:
        return syntax_.form(value) == Form::True ? "true" : "false";
    }
  }

  std::string items(Term record, bool is_mutable) {
    if (syntax_.form(record) == Form::Extend) {
      const Term base = record->child(0);
      const bool goes_on =
          is_mutable && (syntax_.form(base) != Form::Record || base->child(0)->arity > 0);
      const std::string first =
          goes_on ? items(base, true) + ", " : (is_mutable ? "" : "... = " + loose(base) + ", ");
      return fmt::format("{}{} = {}", first, record->child(1)->text(), loose(record->child(2)));
    }
    if (is_mutable && syntax_.form(record) == Form::Subtract) {
      return fmt::format("... = let val {{|{} = _, ... = rest|}} = {{|{}|}} in rest end",
                         record->child(1)->text(), items(record->child(0), true));
    }
    if (syntax_.form(record) != Form::Record) {
      return "... = " + loose(record);
    }
    std::string text;
    for (Term field = record->child(0); field->arity > 0; field = field->child(2)) {
      text += fmt::format("{}{} = {}", text.empty() ? "" : ", ", field->child(0)->text(),
                          loose(field->child(1)));
    }
    return text;
  }

  std::string arms(Term arm) {
    std::string text;
    for (; arm->arity > 0; arm = arm->child(4)) {
      text += fmt::format("{}`{} {} => {}", text.empty() ? "" : " | ", arm->child(0)->text(),
                          name(arm->child(1)), closed(arm->child(3)));
    }
    return text;
  }

  std::string function(Term definition, Term own) {
    const Term body =
        substitute(syntax_.store(), own, definition->child(0)->level(), definition->child(4));
    return fmt::format("fun {} {} = {}", name(own), name(definition->child(1)), loose(body));
  }

  std::string declarations(Term term) {
    std::string text;
    for (; syntax_.form(term) == Form::Let; term = term->child(2)) {
      const Term bound = term->child(1);
      text += syntax_.form(bound) == Form::Fun
                  ? function(bound, term->child(0)) + " "
                  : fmt::format("val {} = {} ", name(term->child(0)), loose(bound));
    }
    return text + "in " + loose(term) + " end";
  }

  // Each use of the record is the record of the group's functions.
  std::string group(Term recursion) {
    const std::string whole = name(recursion->child(0));
    std::string record;
    for (Term field = recursion->child(2); field->arity > 0; field = field->child(2)) {
      record += fmt::format("{0}{1} = {2}_{1}", record.empty() ? "" : ", ", field->child(0)->text(),
                            whole);
    }
    std::string functions;
    for (Term field = recursion->child(2); field->arity > 0; field = field->child(2)) {
      const bool is_function = syntax_.form(field->child(1)) == Form::Fn;
      functions += fmt::format("{} {}_{} {} = let val {} = {{{}}} in {} end ",
                               functions.empty() ? "fun" : "and", whole, field->child(0)->text(),
                               is_function ? name(field->child(1)->child(0)) : "_", whole, record,
                               loose(is_function ? field->child(1)->child(2) : field->child(1)));
    }
    return fmt::format("let {}in {{{}}} end", functions, record);
  }

  const Syntax& syntax_;
};

}  // namespace

std::string mlpolyr_text(const Syntax& syntax, Term program) {
  const Term erased = syntax.erased(program);
  return ProgramPrinter(syntax).loose(erased == nullptr ? program : erased);
}

}  // namespace fand::ml
