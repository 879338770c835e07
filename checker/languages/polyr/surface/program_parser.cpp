// docs/mlpolyr.md gives the grammar.

#include "checker/languages/polyr/surface/program_parser.h"

#include <algorithm>
#include <array>
#include <deque>

#include <fmt/core.h>

#include "checker/base/deep_stack.h"
#include "checker/base/text.h"
#include "checker/languages/polyr/surface/pattern_parser.h"
#include "checker/notation/resolver.h"

namespace fand::ml {
namespace {

struct Operator {
  std::string_view token;
  int level = 0;  // Higher is tighter.
  Form form = Form::Other;
};

// `andalso` and `orelse` have the constant that cuts them short as their form.
constexpr std::array<Operator, 15> kOperators{{{"*", 7, Form::Times},
                                               {"/", 7, Form::Divide},
                                               {"%", 7, Form::Remainder},
                                               {"+", 6, Form::Plus},
                                               {"-", 6, Form::Minus},
                                               {"::", 5, Form::Cons},
                                               {"==", 4, Form::Equal},
                                               {"<>", 4, Form::Unequal},
                                               {"<", 4, Form::Less},
                                               {"<=", 4, Form::AtMost},
                                               {">", 4, Form::Greater},
                                               {">=", 4, Form::AtLeast},
                                               {"andalso", 3, Form::False},
                                               {"orelse", 2, Form::True},
                                               {"where", 1, Form::Record}}};

class ProgramParser {
 public:
  ProgramParser(const Syntax& syntax, Forest& forest, const SourcePtr& source, const Limits& limits)
      : syntax_(syntax),
        tokens_(source, limits),
        build_(syntax, forest, source),
        types_(tokens_, build_),
        patterns_(tokens_, types_) {
    if (tokens_.peek().kind == Token::Kind::End) {
      throw Error(Diagnostic(Code::EmptyProgram, fmt::format("`{}` holds no program", source->name))
                      .help("a program is an expression, or some declarations"));
    }
    const std::vector<Token>& all = tokens_.all();
    for (std::size_t at = 0; at + 1 < all.size(); ++at) {
      const bool is_selected = all[at + 1].kind == Token::Kind::Reserved && all[at + 1].text == ".";
      may_rebind_string_ |=
          all[at].kind == Token::Kind::Name && all[at].text == "String" && !is_selected;
    }
  }

  Expr program() {
    const std::vector<Declaration> declared = declarations();
    const Expr body = declared.empty() ? expression() : build_.record(Brackets::Plain, {}, {});
    if (tokens_.peek().kind != Token::Kind::End) {
      tokens_.fail_expecting(declared.empty() ? "the end of the program" : "`fun` or `val`");
    }
    std::vector<Item> members;
    for (Form member = Form::Arguments; member <= Form::ToInt; member = next(member)) {
      members.push_back({syntax_.production(member).name, {}, build_.builtin(member, {})});
    }
    const Expr with_print = build_.abbreviation(
        build_.name("print", {}), build_.builtin(Form::Output, {}), scoped(declared, body));
    return build_.abbreviation(build_.name("String", {}),
                               build_.record(Brackets::Plain, members, {}), with_print);
  }

 private:
  // A group of functions, or else a value.
  struct Declaration {
    std::vector<Function> group;
    const Binding* pattern = nullptr;
    Expr value = nullptr;
  };

  static Form next(Form form) { return static_cast<Form>(static_cast<int>(form) + 1); }

  std::vector<Declaration> declarations() {
    std::vector<Declaration> declared;
    while (tokens_.sees("val") || tokens_.sees("fun") || types_.sees_declaration()) {
      if (types_.sees_declaration()) {
        const DeclaredType& type = types_.declare();
        declared.push_back(
            {{},
             &constructors_.emplace_back(Binding{Binding::Kind::Name, type.span, type.name}),
             build_.constructor(type.declaration, type.span)});
      } else if (tokens_.take().text == "fun") {
        declared.push_back({functions()});
      } else {
        const Binding* pattern = patterns_.pattern();
        tokens_.expect("=");
        declared.push_back({{}, pattern, expression()});
      }
    }
    return declared;
  }

  Expr scoped(const std::vector<Declaration>& declared, Expr body) {
    for (auto each = declared.rbegin(); each != declared.rend(); ++each) {
      body = each->group.empty() ? build_.value(*each->pattern, each->value, body)
                                 : build_.functions(each->group, body);
    }
    return body;
  }

  std::vector<Function> functions() {
    std::vector<Function> group;
    std::vector<std::pair<std::string_view, Span>> names;
    for (bool more = true; more; more = tokens_.accept("and")) {
      const Token& name = tokens_.peek();
      names.emplace_back(name.text, name.span);
      Function& function = group.emplace_back(Function{name.text});
      for (bool again = true; again; again = tokens_.accept("|")) {
        function.clauses.push_back(clause(function));
      }
      function.span = tokens_.since(name.span);
    }
    if (tokens_.sees("with") && tokens_.sees("cases", 1)) {
      tokens_.fail_unsupported("`with cases`");
    }
    tokens_.require_distinct(std::move(names), "function");
    return group;
  }

  Clause clause(const Function& function) {
    const Span start = tokens_.peek().span;
    if (tokens_.name() != function.name) {
      tokens_.fail(Code::Syntax, start,
                   fmt::format("expected another clause of `{}`", function.name));
    }
    Clause clause{{patterns_.pattern()}};
    while (patterns_.sees_pattern()) {
      clause.parameters.push_back(patterns_.pattern());
    }
    clause.span = tokens_.since(start);
    if (!function.clauses.empty() &&
        function.clauses[0].parameters.size() != clause.parameters.size()) {
      tokens_.fail(
          Code::Syntax, clause.span,
          "the first clause has " + counted(function.clauses[0].parameters.size(), "parameter"));
    }
    tokens_.expect("=");
    clause.body = expression();
    return clause;
  }

  Expr expression(int least_level = 0) {
    check_stack();
    const Span start = tokens_.peek().span;
    Expr left = operand();
    while (true) {
      const auto* const op = std::ranges::find_if(
          kOperators, [&](const Operator& each) { return tokens_.sees(each.token); });
      if (op == kOperators.end() || op->level < least_level) {
        return left;
      }
      const Span token = tokens_.take().span;
      if (op->form == Form::Record) {
        left = update(left, start);
      } else {
        const Expr right = expression(op->level + (op->form == Form::Cons ? 0 : 1));
        left = combine(op->form, left, right, token, tokens_.since(start));
      }
    }
  }

  Expr combine(Form form, Expr left, Expr right, Span token, Span span) {
    switch (form) {
      case Form::Cons:
        return build_.make(form, {left, right}, span);
      case Form::False:
        return build_.make(Form::If, {left, right, build_.constant(form, token)}, span);
      case Form::True:
        return build_.make(Form::If, {left, build_.constant(form, token), right}, span);
      default:
        return build_.make(Form::Operation, {left, build_.make(form, {}, token), right}, span);
    }
  }

  Expr update(Expr base, Span start) {
    if (!tokens_.sees("{") && !tokens_.sees("{|")) {
      tokens_.fail_expecting("the new fields, in braces");
    }
    const Brackets brackets = tokens_.sees("{") ? Brackets::Plain : Brackets::Mutable;
    const std::vector<Item> fields = items(brackets);
    if (const auto ellipsis = std::ranges::find(fields, "", &Item::label);
        ellipsis != fields.end()) {
      tokens_.fail(Code::Syntax, ellipsis->span, "`where` takes no ellipsis");
    }
    return build_.updated(base, brackets, fields, tokens_.since(start));
  }

  Expr operand() {
    const Span start = tokens_.peek().span;
    if (tokens_.sees("let")) {
      const Span opening = tokens_.open();
      const std::size_t outer_types = types_.in_scope.size();
      const std::vector<Declaration> declared = declarations();
      tokens_.expect("in");
      const Expr body = sequence(expression());
      tokens_.close("end", opening);
      types_.in_scope.resize(outer_types);
      return scoped(declared, body);
    }
    if (tokens_.accept("if")) {
      const Expr condition = expression();
      const Expr if_true = after("then");
      const Expr if_false = after("else");
      return build_.make(Form::If, {condition, if_true, if_false}, tokens_.since(start));
    }
    if (tokens_.accept("fn")) {
      const Binding* pattern = patterns_.pattern();
      const auto [variable, type, body] = build_.abstract(*pattern, after("=>"));
      return build_.make(Form::Fn, {variable, type, body}, tokens_.since(start));
    }
    if (tokens_.accept("match")) {
      const Expr sum = expression();
      const Expr handler = after("with");
      return build_.make(Form::Match, {sum, handler}, tokens_.since(start));
    }
    if (tokens_.accept("case")) {
      return list_case(start);
    }
    return tokens_.accept("cases") ? cases(start) : application();
  }

  Expr after(std::string_view reserved) {
    tokens_.expect(reserved);
    return expression();
  }

  Expr sequence(Expr first) {
    std::vector<Expr> steps{first};
    while (tokens_.accept(";")) {
      steps.push_back(expression());
    }
    Expr rest = steps.back();
    for (auto step = steps.rbegin() + 1; step != steps.rend(); ++step) {
      rest = build_.sequence(*step, rest);
    }
    return rest;
  }

  Expr list_case(Span start) {
    const Expr list = expression();
    tokens_.expect("of");
    const bool is_empty_first = tokens_.sees("[") && tokens_.sees("]", 1);
    Expr if_empty = is_empty_first ? empty_arm() : nullptr;
    if (is_empty_first) {
      tokens_.expect("|");
    }
    const Binding* head = patterns_.pattern();
    tokens_.expect("::");
    const Binding* tail = patterns_.pattern(head);
    Expr otherwise = after("=>");
    if (!is_empty_first) {
      tokens_.expect("|");
      if_empty = empty_arm();
    }
    const auto variable_for = [&](const Binding& pattern) {
      if (pattern.kind == Binding::Kind::Name) {
        return build_.name(pattern.name, pattern.span);
      }
      const Expr whole = build_.temporary("p");
      if (pattern.kind != Binding::Kind::Wildcard) {
        otherwise = build_.value(pattern, build_.use(whole, pattern.span), otherwise);
      }
      return whole;
    };
    const Expr rest = variable_for(*tail);
    const Expr first = variable_for(*head);
    return build_.make(Form::ListCase, {list, if_empty, first, rest, otherwise},
                       tokens_.since(start));
  }

  Expr empty_arm() {
    tokens_.expect("[");
    tokens_.expect("]");
    return after("=>");
  }

  // A bar that no constructor follows starts a function's next clause, or the other arm of `case`.
  Expr cases(Span start) {
    std::vector<Arm> arms;
    do {
      const Span first = tokens_.peek().span;
      if (!tokens_.accept("`")) {
        tokens_.fail_expecting("a constructor", "an arm is written `Name pattern => expression");
      }
      Arm& arm = arms.emplace_back(Arm{tokens_.label(), tokens_.since(first), patterns_.pattern()});
      arm.body = after("=>");
    } while (tokens_.sees("`", 1) && !tokens_.sees("{", 2) && tokens_.accept("|"));
    std::vector<std::pair<std::string_view, Span>> labels;
    labels.reserve(arms.size());
    for (const Arm& arm : arms) {
      labels.emplace_back(arm.label, arm.span);
    }
    tokens_.require_distinct(std::move(labels), "constructor", Code::Rejected);
    const Expr otherwise = tokens_.accept("default") ? after(":") : nullptr;
    return build_.cases(arms, otherwise, tokens_.since(start));
  }

  [[nodiscard]] bool sees_atom() const {
    const Token::Kind kind = tokens_.peek().kind;
    return (kind == Token::Kind::Name && !types_.sees_declaration()) ||
           kind == Token::Kind::Integer || kind == Token::Kind::Text ||
           std::ranges::any_of(std::array{"(", "[", "{", "{|", "true", "false", "nocases"},
                               [&](const char* start) { return tokens_.sees(start); });
  }

  Expr application() {
    const Span start = tokens_.peek().span;
    const bool is_chain = sees_atom();
    Expr applied = is_chain ? chain() : prefixed(start);
    if (is_chain && ends_in_load_ && tokens_.accept(":=")) {
      const Expr value = expression();
      return build_.make(Form::Store, {applied->children[0], applied->children[1], value},
                         tokens_.since(start));
    }
    while (sees_atom()) {
      const Expr argument = chain();
      applied = build_.make(Form::App, {applied, argument}, tokens_.since(start));
    }
    if (tokens_.sees("`") || tokens_.sees("let") || tokens_.sees("fn") || tokens_.sees("if")) {
      tokens_.fail_expecting("an operator", "as an argument, this needs parentheses");
    }
    return applied;
  }

  Expr prefixed(Span start) {
    if (tokens_.accept("`")) {
      const Expr label = build_.label(tokens_.label());
      const Expr payload = chain();
      return build_.make(Form::Variant, {label, build_.make(Form::UnknownRow, {}, {}), payload},
                         tokens_.since(start));
    }
    if (!tokens_.sees("-") && !tokens_.sees("not") && !tokens_.sees("isnull")) {
      tokens_.fail_expecting("an expression");
    }
    const std::string& prefix = tokens_.take().text;
    const Expr argument = chain();
    const Span span = tokens_.since(start);
    if (prefix == "-") {
      return combine(Form::Minus, build_.integer(0, start), argument, start, span);
    }
    const Expr yes = build_.constant(Form::True, span);
    const Expr no = build_.constant(Form::False, span);
    return prefix == "not"
               ? build_.make(Form::If, {argument, no, yes}, span)
               : build_.make(Form::ListCase,
                             {argument, yes, build_.temporary("p"), build_.temporary("p"), no},
                             span);
  }

  Expr chain() {
    const Span start = tokens_.peek().span;
    Expr whole = atom();
    ends_in_load_ = false;
    while (tokens_.sees(".") || tokens_.sees("!")) {
      ends_in_load_ = tokens_.take().text == "!";
      const Expr label = build_.label(tokens_.label());
      whole = build_.make(ends_in_load_ ? Form::Load : Form::Select, {whole, label},
                          tokens_.since(start));
    }
    if (tokens_.sees("++")) {
      tokens_.fail_unsupported("widening a sum with `++`");
    }
    return whole;
  }

  Expr atom() {
    if (!sees_atom()) {
      tokens_.fail_expecting("a name, a literal or a bracket");
    }
    const Span start = tokens_.peek().span;
    if (tokens_.sees("{") || tokens_.sees("{|")) {
      const Brackets brackets = tokens_.sees("{") ? Brackets::Plain : Brackets::Mutable;
      const std::vector<Item> fields = items(brackets);
      return build_.record(brackets, fields, tokens_.since(start));
    }
    if (tokens_.sees("(") || tokens_.sees("[")) {
      return tokens_.sees("(") ? parenthesised() : list();
    }
    const Token& token = tokens_.take();
    switch (token.kind) {
      case Token::Kind::Name:
        return variable(token);
      case Token::Kind::Text:
        return build_.text(token.text, start);
      case Token::Kind::Integer:
        if (const std::optional<std::int64_t> value = parse_integer(token.text)) {
          return build_.integer(*value, start);
        }
        tokens_.fail(Code::BadLiteral, start, "this integer does not fit in 63 bits");
      default:
        return token.text == "nocases"
                   ? build_.cases({}, nullptr, start)
                   : build_.constant(token.text == "true" ? Form::True : Form::False, start);
    }
  }

  // `String.size` is a constant, so that derivations do not show the whole record.
  Expr variable(const Token& token) {
    if (token.text == "String" && !may_rebind_string_) {
      for (Form member = Form::Arguments; member <= Form::ToInt; member = next(member)) {
        if (tokens_.peek(1).kind == Token::Kind::Name &&
            tokens_.peek(1).text == syntax_.production(member).name) {
          tokens_.take();
          return build_.builtin(member, joined(token.span, tokens_.take().span));
        }
      }
    }
    return build_.use(build_.name(token.text, token.span), token.span);
  }

  std::vector<Expr> after_commas(Expr first) {
    std::vector<Expr> elements{first};
    while (tokens_.accept(",")) {
      elements.push_back(expression());
    }
    return elements;
  }

  Expr parenthesised() {
    const Span opening = tokens_.open();
    const Expr first = tokens_.sees(")") ? nullptr : expression();
    if (first != nullptr && !tokens_.sees(",")) {
      const Expr whole = sequence(first);
      tokens_.close(")", opening);
      return whole;
    }
    std::vector<Item> fields;
    for (const Expr element : first == nullptr ? std::vector<Expr>() : after_commas(first)) {
      fields.push_back({std::to_string(fields.size() + 1), element->span, element});
    }
    return build_.record(Brackets::Plain, fields, tokens_.close(")", opening));
  }

  Expr list() {
    const Span opening = tokens_.open();
    const std::vector<Expr> elements =
        tokens_.sees("]") ? std::vector<Expr>() : after_commas(expression());
    const Span span = tokens_.close("]", opening);
    Expr rest = build_.make(Form::Nil, {build_.unknown()}, span);
    for (auto element = elements.rbegin(); element != elements.rend(); ++element) {
      const bool is_first = element + 1 == elements.rend();
      rest = build_.make(Form::Cons, {*element, rest}, is_first ? span : (*element)->span);
    }
    return rest;
  }

  std::vector<Item> items(Brackets brackets) {
    const std::string_view closing = brackets == Brackets::Mutable ? "|}" : "}";
    const Span opening = tokens_.open();
    std::vector<Item> fields;
    for (bool more = !tokens_.sees(closing); more; more = tokens_.accept(",")) {
      const Token& first = tokens_.peek();
      std::string label = tokens_.accept("...") ? "" : tokens_.label();
      const bool is_bare = first.kind == Token::Kind::Name && !tokens_.sees("=");
      const Expr value =
          is_bare ? build_.use(build_.name(label, first.span), first.span) : after("=");
      fields.push_back({std::move(label), tokens_.since(first.span), value});
    }
    tokens_.close(closing, opening);
    std::vector<std::pair<std::string_view, Span>> labels;
    labels.reserve(fields.size());
    for (const Item& field : fields) {
      labels.emplace_back(field.label.empty() ? std::string_view("...") : field.label, field.span);
    }
    tokens_.require_distinct(std::move(labels), "field", Code::Rejected);
    return fields;
  }

  const Syntax& syntax_;
  TokenStream tokens_;
  CoreBuilder build_;
  TypeParser types_;
  PatternParser patterns_;
  std::deque<Binding> constructors_;
  bool may_rebind_string_ = false;
  bool ends_in_load_ = false;  // Of the last chain.
};

}  // namespace

Term read_mlpolyr(const Syntax& syntax, const SourcePtr& source, const Limits& limits) {
  Forest forest(syntax.store().grammar());
  const Expr program = ProgramParser(syntax, forest, source, limits).program();
  return Resolver(syntax.store(), source, false).resolve(*program);
}

}  // namespace fand::ml
