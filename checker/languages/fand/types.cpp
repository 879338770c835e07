// Types, and the parameter lists that mention them.

#include <unordered_map>

#include <fmt/core.h>

#include "checker/languages/fand/parser.h"

namespace fand {

const Tree* SurfaceParser::type(int precedence) {
  const std::size_t begin = peek().span.begin;
  const Tree* left = type_operand();
  while (const Tree* longer = declared_operator(left, begin, precedence)) {
    left = longer;
  }
  return left;
}

const Tree* SurfaceParser::type_operand() {
  const std::size_t begin = peek().span.begin;
  if (at("forall")) {
    const Nesting nesting(*this);
    take();
    const std::vector<Parameter> parameters = type_parameters();
    expect(".");
    return abstract(types_, parameters, type(), begin);
  }
  if (at("(") && at(")", 1)) {
    next_ += 2;
    return make(types_, "Unit", {}, from(begin));
  }
  if (at("(")) {
    Trees items = separated(")", [&] { return type(); });
    return tuple(types_, std::move(items), from(begin));
  }
  if (at("{")) {
    return record_type();
  }
  if (accept("⊤")) {
    return make(types_, "Top", {}, from(begin));
  }
  const Tree* declared = declared_prefix(types_);
  return declared != nullptr ? declared : named_type();
}

const Tree* SurfaceParser::named_type() {
  if (!at_name(type_variables_)) {
    throw Error(unexpected("a type"));
  }
  const Tree* type_name = name(type_variables_);
  const Tree* variable = make(types_, "Var", {type_name}, type_name->span);
  if (!at("[")) {
    return variable;
  }
  Trees children = separated("]", [&] { return type(); });
  children.insert(children.begin(), variable);
  return forest_.add({.kind = Tree::Kind::Instance,
                      .sort = types_,
                      .span = from(type_name->span.begin),
                      .children = std::move(children)});
}

const Tree* SurfaceParser::record_type() {
  const std::size_t begin = peek().span.begin;
  const Trees fields = separated("}", [&] {
    const Tree* field = label();
    expect(":");
    const Tree* field_type = type();
    return make(types_, "Record", {field, field_type}, from(field->span.begin));
  });
  return joined(types_, fields, from(begin));
}

SurfaceParser::Parameter SurfaceParser::type_parameter() {
  const Tree* parameter = name(type_variables_);
  return {parameter, accept("*") ? type() : nullptr};
}

// After `forall` or `/\`. A constraint without parentheses stops before an arrow.
std::vector<SurfaceParser::Parameter> SurfaceParser::type_parameters() {
  constexpr int kTighterThanArrow = 11;
  std::vector<Parameter> parameters;
  while (parameters.empty() || at("(") || at_name(type_variables_)) {
    if (at("(")) {
      const Token& opening = take();
      parameters.push_back(type_parameter());
      close(")", opening);
    } else {
      const Tree* parameter = name(type_variables_);
      parameters.push_back({parameter, accept("*") ? type(kTighterThanArrow) : nullptr});
    }
  }
  return parameters;
}

SurfaceParser::Parameter SurfaceParser::term_parameter() {
  if (!at("(")) {
    throw Error(unexpected("a parameter").help("a parameter has a type, as in `(x: Int)`"));
  }
  const Token& opening = take();
  if (accept(")")) {
    const Span span = from(opening.span.begin);
    return {forest_.name(variables_, forest_.unique_name("_"), span),
            make(types_, "Unit", {}, span)};
  }
  const Tree* parameter = name(variables_);
  expect(":");
  const Tree* parameter_type = type();
  close(")", opening);
  return {parameter, parameter_type};
}

void SurfaceParser::require_distinct(const Trees& names, std::string_view where) const {
  std::unordered_map<std::string_view, const Tree*> seen;
  for (const Tree* each : names) {
    const auto [first, is_new] = seen.emplace(each->text, each);
    if (!is_new && each->text != "_") {
      throw Error(Diagnostic(Code::RepeatedName,
                             fmt::format("`{}` is named twice in {}", each->text, where))
                      .at(source_, each->span)
                      .at(source_, first->second->span, "first named here"));
    }
  }
}

// Abstractions over the parameters if `sort` is that of terms, and else the type of those.
const Tree* SurfaceParser::abstract(SortId sort, const std::vector<Parameter>& parameters,
                                    const Tree* body, std::size_t begin) {
  Trees names;
  for (const Parameter& parameter : parameters) {
    names.push_back(parameter.name);
  }
  require_distinct(names, "one parameter list");
  const bool is_term = sort == terms_;
  for (auto each = parameters.rbegin(); each != parameters.rend(); ++each) {
    const auto [variable, annotation] = *each;
    const Span span = from(each + 1 == parameters.rend() ? begin : variable->span.begin);
    if (variable->sort == variables_) {
      body = is_term ? make(sort, "Lam", {variable, annotation, body}, span)
                     : make(sort, "Fun", {annotation, body}, span);
    } else if (annotation == nullptr) {
      body = make(sort, is_term ? "PlainBLam" : "PlainForall", {variable, body}, span);
    } else {
      body = make(sort, is_term ? "BLam" : "Forall", {variable, annotation, body}, span);
    }
  }
  return body;
}

}  // namespace fand
