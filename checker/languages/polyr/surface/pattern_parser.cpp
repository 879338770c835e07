#include "checker/languages/polyr/surface/pattern_parser.h"

#include <algorithm>

#include "checker/base/deep_stack.h"

namespace fand::ml {

bool PatternParser::sees_pattern() const {
  return tokens_.peek().kind == Token::Kind::Name ||
         std::ranges::any_of(std::array{"_", "(", "[", "{", "{|", "`"},
                             [&](const char* start) { return tokens_.sees(start); });
}

const Binding* PatternParser::pattern(const Binding* beside) {
  const Binding* whole = layered(&PatternParser::atom);
  std::vector<std::pair<std::string_view, Span>> variables;
  for (std::vector pending{whole, beside}; !pending.empty();) {
    const Binding* next = pending.back();
    pending.pop_back();
    if (next == nullptr) {
      continue;
    }
    if (next->kind == Binding::Kind::Name) {
      variables.emplace_back(next->name, next->span);
    }
    pending.insert(pending.end(), {next->rest, next->right, next->left});
    for (auto field = next->fields.rbegin(); field != next->fields.rend(); ++field) {
      pending.push_back(field->pattern);
    }
  }
  tokens_.require_distinct(std::move(variables), "variable");
  return whole;
}

const Binding* PatternParser::layered(const Binding* (PatternParser::*side)()) {
  const Binding* left = (this->*side)();
  while (tokens_.accept("as")) {
    const Binding* right = (this->*side)();
    left = add({Binding::Kind::Both, joined(left->span, right->span), {}, left, right});
  }
  return left;
}

const Binding* PatternParser::cons() {
  check_stack();
  const Binding* head = atom();
  if (!tokens_.accept("::")) {
    return head;
  }
  const Binding* tail = cons();
  return add({Binding::Kind::Cons, joined(head->span, tail->span), {}, head, tail});
}

const Binding* PatternParser::atom() {
  const Span start = tokens_.peek().span;
  if (tokens_.peek().kind == Token::Kind::Name) {
    if (const DeclaredType* type = types_.find(tokens_.peek().text)) {
      check_stack();
      tokens_.take();
      const Binding* contents = atom();
      return add({.kind = Binding::Kind::Package,
                  .span = tokens_.since(start),
                  .name = type->name,
                  .left = contents,
                  .declaration = type->declaration});
    }
    return add({Binding::Kind::Name, start, tokens_.name()});
  }
  if (tokens_.accept("_")) {
    return add({Binding::Kind::Wildcard, start});
  }
  if (tokens_.sees("`") && tokens_.sees("{", 1)) {
    tokens_.take();
    return record(Brackets::Cases, start);
  }
  if (tokens_.sees("{") || tokens_.sees("{|")) {
    return record(tokens_.sees("{") ? Brackets::Plain : Brackets::Mutable, start);
  }
  if (!tokens_.sees("(") && !tokens_.sees("[")) {
    tokens_.fail_expecting("a pattern", "a pattern holds no literals and no constructors");
  }
  return tokens_.sees("(") ? tuple() : list();
}

const Binding* PatternParser::tuple() {
  const Span opening = tokens_.open();
  Binding whole{Binding::Kind::Record};
  for (bool more = !tokens_.sees(")"); more; more = tokens_.accept(",")) {
    whole.fields.push_back({std::to_string(whole.fields.size() + 1), inner()});
  }
  whole.span = tokens_.close(")", opening);
  return whole.fields.size() == 1 ? whole.fields[0].pattern : add(std::move(whole));
}

const Binding* PatternParser::list() {
  const Span opening = tokens_.open();
  std::vector<const Binding*> elements;
  for (bool more = !tokens_.sees("]"); more; more = tokens_.accept(",")) {
    elements.push_back(inner());
  }
  const Span span = tokens_.close("]", opening);
  const Binding* rest = add({Binding::Kind::Nil, span});
  for (auto element = elements.rbegin(); element != elements.rend(); ++element) {
    rest = add({Binding::Kind::Cons, span, {}, *element, rest});
  }
  return rest;
}

const Binding* PatternParser::record(Brackets brackets, Span start) {
  const std::string_view closing = brackets == Brackets::Mutable ? "|}" : "}";
  const Span opening = tokens_.open();
  Binding whole{.kind = Binding::Kind::Record, .brackets = brackets};
  std::vector<std::pair<std::string_view, Span>> labels;
  std::deque<std::string> texts;
  for (bool more = !tokens_.sees(closing); more; more = tokens_.accept(",")) {
    const Token& first = tokens_.peek();
    const bool is_ellipsis = tokens_.accept("...");
    const std::string& label = texts.emplace_back(is_ellipsis ? "..." : tokens_.label());
    labels.emplace_back(label, first.span);
    if (first.kind == Token::Kind::Integer && !tokens_.sees("=")) {
      tokens_.fail_expecting("`=`");
    }
    const Binding::Kind by_itself = is_ellipsis ? Binding::Kind::Wildcard : Binding::Kind::Name;
    const Binding* part = tokens_.accept("=") ? inner() : add({by_itself, first.span, label});
    if (is_ellipsis) {
      whole.rest = part;
    } else {
      whole.fields.push_back({label, part});
    }
  }
  tokens_.require_distinct(std::move(labels), "label");
  whole.span = joined(start, tokens_.close(closing, opening));
  return add(std::move(whole));
}

}  // namespace fand::ml
