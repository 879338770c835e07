// Terms, from operators down to literals.

#include <algorithm>

#include "checker/base/deep_stack.h"
#include "checker/base/text.h"
#include "checker/languages/fand/parser.h"

namespace fand {
namespace {

using Kind = Token::Kind;

// The levels of the forms with sugar, among those that the grammar gives its operators.
constexpr int kBackquote = 15;
constexpr int kNegation = 70;
constexpr int kApplication = 80;

}  // namespace

const Tree* SurfaceParser::term(int precedence) {
  check_stack();
  const std::size_t begin = peek().span.begin;
  const Tree* left = operand();
  for (;;) {
    if (const Tree* longer = postfix(left, begin)) {
      left = longer;
    } else if (at_argument()) {
      if (precedence > kApplication) {
        return left;
      }
      const Tree* argument = term(kApplication + 1);
      left = make(terms_, "App", {left, argument}, from(begin));
    } else if (at("`")) {
      if (precedence > kBackquote) {
        return left;
      }
      left = backquoted(left, begin);
    } else if (const Tree* operation = declared_operator(left, begin, precedence)) {
      left = operation;
    } else {
      return left;
    }
  }
}

const Tree* SurfaceParser::nested_term() {
  const Nesting nesting(*this);
  return term();
}

bool SurfaceParser::at_argument() const {
  const Token& token = peek();
  if (token.kind != Kind::Word && token.kind != Kind::Symbol) {
    return token.kind == Kind::Integer || token.kind == Kind::Character ||
           token.kind == Kind::String || token.kind == Kind::StringHead;
  }
  if (at("let") || at("if")) {
    return false;
  }
  const auto& prefixes = prefixes_.at(terms_);
  const bool is_declared =
      prefixes.contains(token.text) && !operators_.at(terms_).contains(token.text);
  return is_declared || at_name(variables_) || at("(") || at("{") || at("\\") || at("True") ||
         at("False") || at("⊤");
}

const Tree* SurfaceParser::operand() {
  const Token& token = peek();
  if (token.kind == Kind::Integer || token.kind == Kind::Character || token.kind == Kind::String) {
    return literal(token.span.begin, false);
  }
  if (token.kind == Kind::StringHead) {
    return interpolation();
  }
  if (at_name(variables_)) {
    return make(terms_, "Var", {name(variables_)}, token.span);
  }
  if (at("let") || at("type")) {
    return declarations();
  }
  if (at("\\") || at("/\\")) {
    return abstraction();
  }
  if (at("if")) {
    return conditional();
  }
  if (at("(") || at("{")) {
    return at("(") ? parenthesised() : braced();
  }
  if (at("-")) {
    return negation();
  }
  if (accept("True") || accept("False") || accept("⊤")) {
    return make(terms_, token.text == "⊤" ? "Top" : token.text, {}, token.span);
  }
  if (const Tree* declared = declared_prefix(terms_)) {
    return declared;
  }
  throw Error(unexpected("an expression"));
}

// Null if no postfix form follows.
const Tree* SurfaceParser::postfix(const Tree* subject, std::size_t begin) {
  if (accept(".")) {
    return selection(subject, begin);
  }
  if (at("[")) {
    return instantiation(subject, begin);
  }
  if (at("\\") && !at("(", 1)) {
    take();
    const Tree* field = label();
    if (at("->")) {
      fail(Code::Syntax, field->span, "a function's parameter goes in parentheses with its type");
    }
    return make(terms_, "Restrict", {subject, field}, from(begin));
  }
  return accept("with") ? update(subject, begin) : nullptr;
}

// Whether `toString` and `concat` mean the built-in or a record's field is up to the typing rules.
const Tree* SurfaceParser::selection(const Tree* subject, std::size_t begin) {
  const Tree* field = label();
  if (field->text == "toString" && at("(") && at(")", 1)) {
    next_ += 2;
    return make(terms_, "ToString", {subject}, from(begin));
  }
  if (field->text == "concat" && at("(") && !at(")", 1)) {
    const Tree* argument = parenthesised();
    return make(terms_, "Concat", {subject, argument}, from(begin));
  }
  return make(terms_, "Select", {subject, field}, from(begin));
}

const Tree* SurfaceParser::instantiation(const Tree* subject, std::size_t begin) {
  for (const Tree* argument : separated("]", [&] { return type(); })) {
    subject = make(terms_, "TApp", {subject, argument}, from(begin));
  }
  return subject;
}

SurfaceParser::Trees SurfaceParser::fields() {
  return separated("}", [&] {
    const Tree* field = label();
    const Tree* value = binding(field).value;
    return make(terms_, "Record", {field, value}, from(field->span.begin));
  });
}

const Tree* SurfaceParser::update(const Tree* subject, std::size_t begin) {
  if (!at("{")) {
    throw Error(unexpected("`{`"));
  }
  for (const Tree* field : fields()) {
    subject =
        make(terms_, "Update", {subject, field->children[0], field->children[1]}, from(begin));
  }
  return subject;
}

const Tree* SurfaceParser::backquoted(const Tree* left, std::size_t begin) {
  const Token& opening = take();
  const Tree* function_name = name(variables_);
  const Tree* function = make(terms_, "Var", {function_name}, function_name->span);
  while (at("[")) {
    function = instantiation(function, function_name->span.begin);
  }
  close("`", opening);
  const Tree* partial = make(terms_, "App", {function, left}, from(begin));
  const Tree* right = term(kBackquote + 1);
  return make(terms_, "App", {partial, right}, from(begin));
}

// The papers write a dot where programs have an arrow; both are read.
const Tree* SurfaceParser::abstraction() {
  const Nesting nesting(*this);
  const Token& lambda = take();
  std::vector<Parameter> parameters;
  if (lambda.text == "/\\") {
    parameters = type_parameters();
  }
  while (lambda.text == "\\" && (parameters.empty() || at("("))) {
    parameters.push_back(term_parameter());
  }
  if (!accept(".")) {
    expect("->");
  }
  return abstract(terms_, parameters, term(), lambda.span.begin);
}

const Tree* SurfaceParser::conditional() {
  const Token& keyword = take();
  const Tree* condition = nested_term();
  close("then", keyword);
  const Tree* consequent = nested_term();
  close("else", keyword);
  const Tree* alternative = term();
  return make(terms_, "If", {condition, consequent, alternative}, from(keyword.span.begin));
}

const Tree* SurfaceParser::negation() {
  const Nesting nesting(*this);
  const Span sign = take().span;
  if (peek().kind == Kind::Integer && !at(".", 1)) {
    return literal(sign.begin, true);
  }
  const Tree* zero = make(terms_, "Int", {forest_.constant(kInteger, 0, {}, sign)}, sign);
  const Tree* negated = term(kNegation);
  return make(terms_, "Minus", {zero, negated}, from(sign.begin));
}

const Tree* SurfaceParser::parenthesised() {
  const std::size_t begin = peek().span.begin;
  if (at(")", 1)) {
    next_ += 2;
    return make(terms_, "Unit", {}, from(begin));
  }
  Trees items = separated(")", [&] { return term(); });
  return tuple(terms_, std::move(items), from(begin));
}

// A field may have parameters and a type, as in `{lit (n: Int): E = e}`; without the `=` that is a
// block.
bool SurfaceParser::at_field() const {
  if (peek(1).kind != Kind::Word || at("let", 1) || at("type", 1)) {
    return false;
  }
  bool in_type = false;
  for (std::size_t ahead = 2;; ++ahead) {
    in_type = in_type || at(":", ahead);
    const Token& token = peek(ahead);
    if (token.partner != 0 && (in_type || !at("{", ahead))) {
      ahead = token.partner - next_;
    } else if (!in_type || at("=", ahead) || at(";", ahead) || at("}", ahead) ||
               (token.kind != Kind::Word && token.kind != Kind::Symbol)) {
      return at("=", ahead);
    }
  }
}

const Tree* SurfaceParser::braced() {
  const std::size_t begin = peek().span.begin;
  if (at_field()) {
    const Trees records = fields();
    return joined(terms_, records, from(begin));
  }
  const Nesting nesting(*this);
  const Token& opening = take();
  const Tree* block = block_steps(begin);
  close("}", opening);
  return block;
}

const Tree* SurfaceParser::block_steps(std::size_t begin) {
  check_stack();
  Trees steps;
  while (steps.empty() || (accept(";") && !at("}"))) {
    steps.push_back(at("let") || at("type") ? declarations(true) : term());
  }
  const Tree* block = steps.back();
  for (std::size_t i = steps.size() - 1; i-- > 0;) {
    block = make(terms_, "Block", {steps[i], block}, from(i == 0 ? begin : steps[i]->span.begin));
  }
  return block;
}

const Tree* SurfaceParser::literal(std::size_t begin, bool negative) {
  const Token& token = take();
  const Span span = from(begin);
  if (token.kind == Kind::Integer) {
    const std::optional<std::int64_t> value = parse_integer(token.text, negative);
    if (!value) {
      fail(Code::BadLiteral, span, "this integer does not fit in 63 bits",
           "integers run from -4611686018427387904 to 4611686018427387903");
    }
    return make(terms_, "Int", {forest_.constant(kInteger, *value, {}, span)}, span);
  }
  if (token.kind == Kind::Character) {
    const char32_t value = decode_utf8(token.text, 0).value;
    return make(terms_, "Char", {forest_.constant(kCharacter, value, {}, span)}, span);
  }
  return make(terms_, "String", {forest_.constant(kString, 0, std::string(token.text), span)},
              span);
}

const Tree* SurfaceParser::interpolation() {
  const Token& head = peek();
  const Tree* whole = nullptr;
  const auto append = [&](const Tree* part) {
    whole = whole == nullptr ? part : make(terms_, "Append", {whole, part}, from(head.span.begin));
  };
  for (;;) {
    const Token& text = peek();
    const Tree* part = literal(text.span.begin, false);
    if (!text.text.empty()) {
      append(part);
    }
    if (text.kind == Kind::StringTail) {
      return whole;
    }
    const Tree* shown = nested_term();
    append(make(terms_, "Show", {shown}, shown->span));
    if (peek().kind != Kind::StringMiddle && peek().kind != Kind::StringTail) {
      throw Error(unexpected("`}`"));
    }
  }
}

}  // namespace fand
