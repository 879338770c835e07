// What a translation promises: the type of its result, and that its code is closed.

#include <algorithm>
#include <set>

#include <fmt/core.h>

#include "checker/base/deep_stack.h"
#include "checker/base/diagnostic.h"
#include "checker/notation/printer.h"
#include "checker/programs/inquiry.h"
#include "checker/terms/binding.h"
#include "native/languages/systemf/typed/free_variables.h"
#include "native/languages/systemf/typed/translations.h"

namespace fand::native {
namespace {

class ClosedCodeCheck {
 public:
  explicit ClosedCodeCheck(const ExistsSyntax& syntax) : syntax_(syntax), free_(syntax) {}

  // Code that abstracts a type and then a term is one piece of code.
  Term captured_in(Term term, bool continues_code = false) {
    check_stack();
    if (term->is_leaf() || syntax_.is_type(term)) {
      return nullptr;
    }
    const bool is_code = syntax_.is_abstraction(term);
    if (is_code && !continues_code) {
      for (const Term name : free_.of(term)) {
        if (!labels_.contains(name->level())) {
          return name;
        }
      }
    }
    const bool names_code = syntax_.is(term, TargetForm::LetRec) && is_only_code(term->child(2));
    const auto label = names_code ? labels_.insert(term->child(0)->level()) : labels_.end();
    const bool abstracts_type = is_code && !syntax_.is(term, TargetForm::Lam);
    Term found = nullptr;
    for (std::size_t place = 0; place < term->arity && found == nullptr; ++place) {
      found = captured_in(term->child(place), abstracts_type);
    }
    if (names_code) {
      labels_.erase(label);
    }
    return found;
  }

 private:
  [[nodiscard]] bool is_only_code(Term value) const {
    const ExistsForm form = syntax_.form(value);
    const bool is_list = form == ExistsForm::Tuple || form == ExistsForm::Component ||
                         form == ExistsForm::NoComponents;
    return is_list ? std::ranges::all_of(value->children(),
                                         [&](Term part) { return is_only_code(part); })
                   : syntax_.is_abstraction(value);
  }

  const ExistsSyntax& syntax_;
  FreeTermVariables free_;
  std::multiset<Level> labels_;  // The names of recursive code that are in scope.
};

[[noreturn]] void throw_bad_translation(std::string_view stage, std::vector<std::string> notes) {
  Diagnostic diagnostic(Code::BadElaboration, fmt::format("the stage `{}` is ill typed", stage));
  diagnostic.notes = std::move(notes);
  throw Error(std::move(diagnostic));
}

}  // namespace

Term captured_by_code(const ExistsSyntax& syntax, Term term) {
  return ClosedCodeCheck(syntax).captured_in(term);
}

const Answer& verify_translation(TypedProgram& program, std::string_view stage, Term translated) {
  const Answer* typing = nullptr;
  try {
    typing = &verify_by(program.solver(), *exists_calculus().check, {&translated, 1});
  } catch (const Error& error) {
    if (error.diagnostic.code != Code::BadElaboration) {
      throw;
    }
    throw_bad_translation(stage, error.diagnostic.notes);
  }
  const Grammar& grammar = exists_calculus().grammar;
  const Term expected = program.image(program.translation(stage), program.type_of(program.term()));
  if (!equal(program.syntax().store(), typing->outputs()[0], expected)) {
    throw_bad_translation(stage, {fmt::format("it has type `{}`, and not `{}`",
                                              print(grammar, typing->outputs()[0], kBrief),
                                              print(grammar, expected, kBrief))});
  }
  const bool must_be_closed = std::ranges::count(closure_conversions(), stage) > 0;
  if (const Term name = must_be_closed ? captured_by_code(program.syntax(), translated) : nullptr) {
    throw_bad_translation(stage, {fmt::format("`{}` is free in some code", name->text())});
  }
  return *typing;
}

}  // namespace fand::native
