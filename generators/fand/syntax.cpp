#include "generators/fand/syntax.h"

#include <algorithm>
#include <array>

namespace fand {

bool FandSyntax::describes(const Calculus& calculus) {
  const std::optional<JudgmentId> subtyping = calculus.find_judgment("subtyping");
  return calculus.surface == "fand" && calculus.check && subtyping &&
         calculus.judgments[*calculus.check].origin.file->name.ends_with("parts/core.rules") &&
         calculus.find_judgment("wf");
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

  SortId within = types;
  const auto find = [&](std::string_view name, std::string_view otherwise = {}) -> ConstructorId {
    const auto id =
        grammar.find(within, name) ? grammar.find(within, name) : grammar.find(within, otherwise);
    return id && !grammar.productions[*id].expansion ? *id : 0;
  };
  type = {find("Var"),    find("Fun"),  find("And"),    find("Forall", "PlainForall"),
          find("Record"), find("Top"),  find("ByName"), find("Int"),
          find("Bool"),   find("Char"), find("String"), find("Unit")};
  within = terms;
  term = {find("Var"),       find("Lam"),    find("App"),        find("BLam", "PlainBLam"),
          find("TApp"),      find("Merge"),  find("Annotation"), find("Record"),
          find("Select"),    find("Update"), find("Restrict"),   find("Int"),
          find("True"),      find("False"),  find("Char"),       find("String"),
          find("Unit"),      find("Top"),    find("Let"),        find("LetRec"),
          find("If"),        find("Block"),  find("OrElse"),     find("AndAlso"),
          find("Operation"), find("Show"),   find("ToString"),   find("Concat"),
          find("Println"),   find("Error")};
  within = contexts;
  entry = {find("Empty"), find("TermEntry"), find("TypeEntry"), find("ByNameEntry")};
  within = instances = sort("Instance");
  if (instances != kNoSort) {
    instance = {find("None"), find("Instance")};
  }
  within = sort("Operator");
  op = {find("Plus"),      find("Minus"),   find("Times"), find("Divide"),
        find("Remainder"), find("Append"),  find("Less"),  find("AtMost"),
        find("Greater"),   find("AtLeast"), find("Equal"), find("Unequal")};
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
  return type != nullptr && solver_.solve(syntax.well_formed, std::array{context, type}) != nullptr;
}

bool FandBuilder::is_subtype(Term subtype, Term supertype) {
  return solver_.solve(syntax.subtyping, std::array{subtype, supertype}) != nullptr;
}

bool FandBuilder::are_disjoint(Term context, Term left, Term right) {
  return !syntax.disjoint ||
         solver_.solve(*syntax.disjoint, std::array{context, left, right}) != nullptr;
}

Term FandBuilder::overlap(Term left, Term right) {
  const Answer* witness =
      syntax.overlaps ? solver_.solve(*syntax.overlaps, std::array{left, right}) : nullptr;
  return witness == nullptr ? nullptr : witness->outputs()[0];
}

}  // namespace fand
