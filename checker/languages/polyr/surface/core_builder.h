#pragma once

#include <functional>

#include "checker/languages/polyr/core/syntax.h"
#include "checker/notation/tree.h"

// What MLPolyR's derived forms stand for in PolyR.

namespace fand::ml {

using Expr = const Tree*;

enum class Brackets : std::uint8_t { Plain, Mutable, Cases };

struct Binding;

struct FieldPattern {
  std::string label;
  const Binding* pattern = nullptr;
};

// A pattern. `left` and `right` are the sides of `as` or of `::`; `left` is what a package holds.
struct Binding {
  enum class Kind : std::uint8_t { Wildcard, Name, Both, Record, Nil, Cons, Package };

  Kind kind = Kind::Wildcard;
  Span span;
  std::string name;
  const Binding* left = nullptr;
  const Binding* right = nullptr;
  Brackets brackets = Brackets::Plain;
  std::vector<FieldPattern> fields;
  const Binding* rest = nullptr;  // Null if the record has no other fields.
  Expr declaration = nullptr;
};

// `label = value` in a record. The ellipsis has no label.
struct Item {
  std::string label;
  Span span;
  Expr value = nullptr;
};

struct Clause {
  std::vector<const Binding*> parameters;
  Expr body = nullptr;
  Span span;
};

struct Function {
  std::string name;
  Span span;
  std::vector<Clause> clauses;
};

struct Arm {
  std::string label;
  Span span;
  const Binding* pattern = nullptr;
  Expr body = nullptr;
};

// A variable and its annotation, which together with `body` stand for a pattern over some scope.
struct Abstraction {
  Expr name = nullptr;
  Expr type = nullptr;
  Expr body = nullptr;
};

class CoreBuilder {
 public:
  CoreBuilder(const Syntax& syntax, Forest& forest, SourcePtr source)
      : syntax_(syntax), forest_(forest), source_(std::move(source)) {}

  Expr make(Form form, std::vector<Expr> places, Span span);
  Expr name(std::string text, Span span);
  Expr temporary(std::string_view spelling) { return name(forest_.unique_name(spelling), {}); }
  Expr use(Expr name, Span span) { return make(Form::Var, {name}, span); }
  Expr label(std::string text) { return forest_.constant(kLabel, 0, std::move(text), {}); }
  Expr type_name(std::string text) {
    return forest_.name(syntax_.production(Form::TypeVar).places[0], std::move(text), {});
  }
  Expr count(std::size_t number) {
    return forest_.constant(kInteger, static_cast<std::int64_t>(number), {}, {});
  }
  Expr data_type(Expr declaration, const std::vector<Expr>& arguments, Span span);
  // The function that packs.
  Expr constructor(Expr declaration, Span span);
  Expr constant(Form form, Span span, std::vector<Expr> data = {});
  Expr integer(std::int64_t value, Span span);
  Expr text(std::string characters, Span span);
  Expr builtin(Form member, Span span);
  // A `let` has the place of its name, and so none if that is a temporary.
  Expr let(Expr name, Expr value, Expr body) {
    return make(Form::Let, {name, value, body}, name->span);
  }
  Expr unknown() { return make(Form::UnknownType, {}, {}); }
  // In `scope`, the name stands for the meaning itself.
  Expr abbreviation(Expr name, Expr meaning, Expr scope);

  Expr record(Brackets brackets, const std::vector<Item>& items, Span span);
  Expr updated(Expr base, Brackets brackets, const std::vector<Item>& items, Span span);
  Expr cases(const std::vector<Arm>& arms, Expr otherwise, Span span);
  Expr sequence(Expr first, Expr second);

  // These are in patterns.cpp. They throw if a pattern could fail.
  Abstraction abstract(const Binding& pattern, Expr body);
  Expr value(const Binding& pattern, Expr bound, Expr scope);
  Expr functions(const std::vector<Function>& group, Expr scope);

 private:
  friend class ClauseCompiler;

  // Names the values that `waits` picks, so that they are computed first and in order.
  Expr with_values_named(std::vector<Item> items, const std::function<bool(const Item&)>& waits,
                         const std::function<Expr(const std::vector<Item>&)>& build);
  Expr extended(Expr base, const std::vector<Item>& items, Span span);
  [[nodiscard]] bool is_inert(Expr value) const;
  Abstraction first_parameter(const Function& function);

  const Syntax& syntax_;
  Forest& forest_;
  SourcePtr source_;
};

inline Span joined(Span first, Span last) {
  return {first.begin, last.end};
}

}  // namespace fand::ml
