#include "checker/languages/polyr/surface/type_parser.h"

#include <algorithm>
#include <map>

#include <fmt/core.h>

#include "checker/base/deep_stack.h"
#include "checker/base/text.h"

namespace fand::ml {

bool TypeParser::sees_declaration() const {
  if (tokens_.peek().kind != Token::Kind::Name || tokens_.peek().text != "type" ||
      tokens_.peek(1).kind != Token::Kind::Name) {
    return false;
  }
  return tokens_.sees("=", 2) || tokens_.peek(2).kind == Token::Kind::TypeVariable;
}

const DeclaredType* TypeParser::find(std::string_view name) const {
  const auto found =
      std::ranges::find(in_scope.rbegin(), in_scope.rend(), name, &DeclaredType::name);
  return found == in_scope.rend() ? nullptr : &*found;
}

std::vector<Token> TypeParser::new_variables() {
  std::vector<Token> added;
  while (tokens_.peek().kind == Token::Kind::TypeVariable) {
    variables_.push_back(added.emplace_back(tokens_.take()));
  }
  std::vector<std::pair<std::string_view, Span>> names;
  names.reserve(variables_.size());
  for (const Token& variable : variables_) {
    names.emplace_back(variable.text, variable.span);
  }
  tokens_.require_distinct(std::move(names), "type variable");
  return added;
}

const DeclaredType& TypeParser::declare() {
  tokens_.take();
  const Token& name = tokens_.take();
  variables_.clear();
  const std::size_t parameters = new_variables().size();
  tokens_.expect("=");
  if (tokens_.peek().text == "exists" && tokens_.peek(1).kind == Token::Kind::TypeVariable) {
    tokens_.take();
    new_variables();
    tokens_.expect(".");
  }
  Expr scheme = type();
  for (auto variable = variables_.rbegin(); variable != variables_.rend(); ++variable) {
    scheme = build_.make(Form::Forall, {build_.type_name(variable->text), scheme}, {});
  }
  const Expr declaration = build_.make(
      Form::Declaration, {build_.label(name.text), build_.count(parameters), scheme}, name.span);
  return in_scope.emplace_back(DeclaredType{name.text, name.span, parameters, declaration});
}

Expr TypeParser::type() {
  check_stack();
  const Span start = tokens_.peek().span;
  if (tokens_.peek().kind == Token::Kind::TypeVariable && tokens_.sees("as", 1)) {
    const Expr own = build_.type_name(variables_.emplace_back(tokens_.take()).text);
    tokens_.take();
    if (!tokens_.sees("<")) {
      tokens_.fail_expecting("a sum", "a type may be recursive only through a sum");
    }
    const Expr sum = atom();
    variables_.pop_back();
    return build_.make(Form::RecursiveType, {own, sum}, tokens_.since(start));
  }
  const bool is_sum = tokens_.sees("<") || tokens_.sees("<>");
  const Expr left = applied(true);
  if (is_sum && tokens_.accept("~>")) {
    const Expr result = type();
    return build_.make(Form::CasesType, {left->children[0], result}, tokens_.since(start));
  }
  if (!tokens_.accept("->")) {
    return left;
  }
  const Expr result = type();
  return build_.make(Form::FunType, {left, result}, tokens_.since(start));
}

Expr TypeParser::applied(bool takes_arguments) {
  static const std::map<std::string_view, Form> kBases{
      {"int", Form::IntType}, {"bool", Form::BoolType}, {"string", Form::StringType}};
  if (tokens_.peek().kind != Token::Kind::Name) {
    return atom();
  }
  const Token& name = tokens_.take();
  const DeclaredType* declared = find(name.text);
  if (declared == nullptr && !kBases.contains(name.text)) {
    tokens_.fail(Code::Rejected, name.span,
                 fmt::format("there is no type `{}` in scope", name.text));
  }
  if (declared == nullptr) {
    return build_.make(kBases.at(name.text), {}, name.span);
  }
  if (declared->parameters > 0 && !takes_arguments) {
    tokens_.fail(Code::Syntax, name.span,
                 fmt::format("`{}` takes {}, and so needs parentheses here", name.text,
                             counted(declared->parameters, "argument")));
  }
  std::vector<Expr> arguments(declared->parameters);
  std::ranges::generate(arguments, [&] { return applied(false); });
  return build_.data_type(declared->declaration, arguments, tokens_.since(name.span));
}

Expr TypeParser::atom() {
  const Span start = tokens_.peek().span;
  if (tokens_.peek().kind == Token::Kind::TypeVariable) {
    const std::string& name = tokens_.take().text;
    if (std::ranges::count(variables_, name, &Token::text) == 0) {
      tokens_.fail(Code::Rejected, start,
                   fmt::format("there is no type variable `'{}` in scope", name),
                   "make it a parameter of the type, or hide it with `exists`");
    }
    return build_.make(Form::TypeVar, {build_.type_name(name)}, start);
  }
  if (tokens_.sees("[")) {
    tokens_.open();
    const Expr element = type();
    return build_.make(Form::ListType, {element}, tokens_.close("]", start));
  }
  if (tokens_.accept("<>")) {
    return build_.make(Form::SumType, {build_.make(Form::EmptyRow, {}, start)}, start);
  }
  if (tokens_.sees("<") || tokens_.sees("{|")) {
    const bool is_sum = tokens_.sees("<");
    const Expr fields = is_sum ? row("of", ">") : row(":", "|}");
    return build_.make(is_sum ? Form::SumType : Form::MutableType, {fields}, tokens_.since(start));
  }
  if (!tokens_.sees("(") && !tokens_.sees("{")) {
    tokens_.fail_expecting("a type");
  }
  const bool is_tuple = tokens_.sees("(");
  const Expr fields = is_tuple ? row("", ")") : row(":", "}");
  const bool only_groups =
      is_tuple && !fields->children.empty() && fields->children[2]->children.empty();
  return only_groups ? fields->children[1]
                     : build_.make(Form::RecordType, {fields}, tokens_.since(start));
}

// With no separator, the fields are numbered.
Expr TypeParser::row(std::string_view separator, std::string_view closing) {
  const Span opening = tokens_.open();
  std::vector<Item> fields;
  for (bool more = !tokens_.sees(closing); more; more = tokens_.accept(",")) {
    const Span start = tokens_.peek().span;
    std::string label = separator.empty() ? std::to_string(fields.size() + 1) : tokens_.label();
    if (!separator.empty()) {
      tokens_.expect(separator);
    }
    fields.push_back({std::move(label), start, type()});
  }
  tokens_.close(closing, opening);
  std::vector<std::pair<std::string_view, Span>> labels;
  labels.reserve(fields.size());
  for (const Item& field : fields) {
    labels.emplace_back(field.label, field.span);
  }
  tokens_.require_distinct(std::move(labels), "label");
  Expr rest = build_.make(Form::EmptyRow, {}, {});
  for (auto field = fields.rbegin(); field != fields.rend(); ++field) {
    rest =
        build_.make(Form::RowField, {build_.label(field->label), field->value, rest}, field->span);
  }
  return rest;
}

}  // namespace fand::ml
