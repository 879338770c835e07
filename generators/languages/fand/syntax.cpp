#include "generators/languages/fand/syntax.h"

#include <algorithm>
#include <array>

#include "checker/languages/fand/parser.h"

namespace fand {
namespace {

// The first of these that the sort has, other than as sugar; or else zero.
ConstructorId find_form(const Grammar& grammar, SortId sort, std::string_view name,
                        std::string_view otherwise = {}) {
  if (sort == kNoSort) {
    return 0;
  }
  const auto id =
      grammar.find(sort, name) ? grammar.find(sort, name) : grammar.find(sort, otherwise);
  return id && !grammar.productions[*id].expansion ? *id : 0;
}

const Answer* solve_unless_null(Solver& solver, JudgmentId judgment, Terms inputs) {
  return std::ranges::count(inputs, nullptr) > 0 ? nullptr : solver.solve(judgment, inputs);
}

}  // namespace

bool FandSyntax::describes(const Calculus& calculus) {
  if (calculus.surface != kFandSurface || !calculus.check || !calculus.find_judgment("subtyping") ||
      !calculus.find_judgment("wf")) {
    return false;
  }
  const Judgment& check = calculus.judgments[*calculus.check];
  const FandSyntax syntax(calculus);
  const std::array needed{syntax.type.variable, syntax.type.integer,  syntax.type.function,
                          syntax.term.variable, syntax.term.lambda,   syntax.term.application,
                          syntax.entry.empty,   syntax.entry.variable};
  return check.origin.file->name.ends_with("parts/core.rules") &&
         check.inputs == std::vector{syntax.contexts, syntax.terms} && !check.outputs.empty() &&
         check.outputs[0] == syntax.types && std::ranges::count(needed, 0) == 0;
}

FandSyntax::FandSyntax(const Calculus& calculus)
    : typing(calculus.check.value_or(0)),
      well_formed(calculus.find_judgment("wf").value_or(0)),
      subtyping(calculus.find_judgment("subtyping").value_or(0)),
      disjoint(calculus.find_judgment("disjoint")),
      overlaps(calculus.find_judgment("overlaps")) {
  const Grammar& grammar = calculus.grammar;
  const auto sort = [&](std::string_view name) {
    return grammar.find_sort(name).value_or(kNoSort);
  };
  types = sort("Type");
  terms = sort("Term");
  contexts = sort("Context");
  type_variables = sort("TypeVariable");
  variables = sort("Variable");
  labels = sort("Label");
  integers = sort("Integer");
  strings = sort("Text");
  characters = sort("Character");
  instances = sort("Instance");

  const auto forms_of = [&](SortId within) {
    return [&grammar, within](auto... names) { return find_form(grammar, within, names...); };
  };
  const auto of_type = forms_of(types);
  type = {.variable = of_type("Var"),
          .function = of_type("Fun"),
          .intersection = of_type("And"),
          .forall = of_type("Forall", "PlainForall"),
          .record = of_type("Record"),
          .top = of_type("Top"),
          .by_name = of_type("ByName"),
          .integer = of_type("Int"),
          .boolean = of_type("Bool"),
          .character = of_type("Char"),
          .string = of_type("String"),
          .unit = of_type("Unit")};
  const auto of_term = forms_of(terms);
  term = {.variable = of_term("Var"),
          .lambda = of_term("Lam"),
          .application = of_term("App"),
          .big_lambda = of_term("BLam", "PlainBLam"),
          .instantiation = of_term("TApp"),
          .merge = of_term("Merge"),
          .annotation = of_term("Annotation"),
          .record = of_term("Record"),
          .select = of_term("Select"),
          .update = of_term("Update"),
          .restrict = of_term("Restrict"),
          .integer = of_term("Int"),
          .truth = of_term("True"),
          .falsity = of_term("False"),
          .character = of_term("Char"),
          .string = of_term("String"),
          .unit = of_term("Unit"),
          .top = of_term("Top"),
          .let = of_term("Let"),
          .let_rec = of_term("LetRec"),
          .conditional = of_term("If"),
          .block = of_term("Block"),
          .or_else = of_term("OrElse"),
          .and_also = of_term("AndAlso"),
          .operation = of_term("Operation"),
          .show = of_term("Show"),
          .to_string = of_term("ToString"),
          .concat = of_term("Concat"),
          .println = of_term("Println"),
          .error = of_term("Error")};
  const auto of_context = forms_of(contexts);
  entry = {.empty = of_context("Empty"),
           .variable = of_context("TermEntry"),
           .type_variable = of_context("TypeEntry"),
           .by_name = of_context("ByNameEntry")};
  const auto of_instance = forms_of(instances);
  instance = {.none = of_instance("None"), .more = of_instance("Instance")};
  const auto of_operator = forms_of(sort("Operator"));
  op = {.plus = of_operator("Plus"),
        .minus = of_operator("Minus"),
        .times = of_operator("Times"),
        .divide = of_operator("Divide"),
        .remainder = of_operator("Remainder"),
        .append = of_operator("Append"),
        .less = of_operator("Less"),
        .at_most = of_operator("AtMost"),
        .greater = of_operator("Greater"),
        .at_least = of_operator("AtLeast"),
        .equal = of_operator("Equal"),
        .unequal = of_operator("Unequal")};
}

Term FandBuilder::make(ConstructorId constructor, std::initializer_list<Term> children) const {
  return constructor == 0 || std::ranges::count(children, nullptr) > 0
             ? nullptr
             : store().make(constructor, children);
}

Term FandBuilder::operation(Term left, ConstructorId op, Term right) const {
  return make(syntax.term.operation, {left, make(op), right});
}

Term FandBuilder::annotate(Term term, Term type) const {
  if (syntax.term.annotation != 0) {
    return make(syntax.term.annotation, {term, type});
  }
  const Term name =
      type == nullptr ? nullptr : vocabulary.name(syntax.variables, type->highest + 1, 0);
  return let(name, term, type, variable(name));
}

Term FandBuilder::let(Term name, Term value, Term type, Term body) const {
  return syntax.term.let != 0
             ? make(syntax.term.let, {name, value, body})
             : make(syntax.term.application, {make(syntax.term.lambda, {name, type, body}), value});
}

Term FandBuilder::quantify(ConstructorId constructor, Term name, Term constraint, Term body) const {
  const bool constrained = store().grammar().productions[constructor].places.size() == 3;
  return constrained ? make(constructor, {name, constraint, body})
                     : make(constructor, {name, body});
}

Term FandBuilder::declare_type(Term context, Term name, Term constraint) const {
  const ConstructorId entry = syntax.entry.type_variable;
  const bool constrained = store().grammar().productions[entry].places.size() == 3;
  return constrained ? make(entry, {context, name, constraint}) : make(entry, {context, name});
}

Term FandBuilder::declare(Term context, Term name, Term type) const {
  return is(type, syntax.type.by_name) ? make(syntax.entry.by_name, {context, name, type->child(0)})
                                       : make(syntax.entry.variable, {context, name, type});
}

std::vector<Term> FandBuilder::components(Term type) const {
  std::vector<Term> found{type};
  for (std::size_t next = 0; next < found.size();) {
    if (const Term both = found[next]; is(both, syntax.type.intersection)) {
      found[next] = both->child(0);
      found.push_back(both->child(1));
    } else {
      ++next;
    }
  }
  return found;
}

// The type is demanded as typing rules demand it, so that their goals are found in the table.
const Answer* FandBuilder::typing_of(Term context, Term term) {
  return context == nullptr || term == nullptr
             ? nullptr
             : solver_.first(solver_.goal(syntax.typing, std::array{context, term}, 1));
}

Term FandBuilder::type_of(Term context, Term term) {
  const Answer* typing = typing_of(context, term);
  return typing == nullptr ? nullptr : typing->output(0);
}

bool FandBuilder::is_well_formed(Term context, Term type) {
  return solve_unless_null(solver_, syntax.well_formed, std::array{context, type}) != nullptr;
}

bool FandBuilder::is_subtype(Term subtype, Term supertype) {
  return solve_unless_null(solver_, syntax.subtyping, std::array{subtype, supertype}) != nullptr;
}

bool FandBuilder::are_disjoint(Term context, Term left, Term right) {
  return !syntax.disjoint ||
         solve_unless_null(solver_, *syntax.disjoint, std::array{context, left, right}) != nullptr;
}

Term FandBuilder::overlap(Term left, Term right) {
  const Answer* witness =
      syntax.overlaps ? solve_unless_null(solver_, *syntax.overlaps, std::array{left, right})
                      : nullptr;
  return witness == nullptr ? nullptr : witness->outputs()[0];
}

}  // namespace fand
