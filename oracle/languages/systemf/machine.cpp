#include "oracle/languages/systemf/machine.h"

#include <algorithm>
#include <optional>
#include <unordered_map>
#include <utility>

#include "checker/base/arithmetic.h"
#include "checker/base/deep_stack.h"
#include "checker/base/text.h"
#include "oracle/languages/systemf/values.h"

namespace fand {
namespace {

using Kind = Value::Kind;
using Form = TargetForm;

Value compound(Kind kind, Term code, Value first, Value second, std::int64_t number = 0) {
  return {kind, number, std::make_shared<Object>(code, std::move(first), std::move(second))};
}

Value integer(std::int64_t number) {
  return {Kind::Integer, number, nullptr};
}

Value boolean(bool truth) {
  return {Kind::Boolean, truth ? 1 : 0, nullptr};
}

Value string(std::string text) {
  return {Kind::String, 0, std::make_shared<Object>(std::move(text))};
}

Value bind(Term name, Value value, Value environment) {
  return compound(Kind::Binding, nullptr, std::move(value), std::move(environment), name->level());
}

// Empty for a pair or a function.
std::optional<std::string> text_of(const Value& value) {
  switch (value.kind) {
    case Kind::Unit:
      return "()";
    case Kind::Integer:
      return std::to_string(value.number);
    case Kind::Character:
      return encode_utf8(static_cast<char32_t>(value.number));
    case Kind::Boolean:
      return value.number != 0 ? "true" : "false";
    case Kind::String:
      return value.object->text;
    default:
      return std::nullopt;
  }
}

// The machine either evaluates `term_` in `environment_`, or, when `term_` is null, hands `value_`
// to the frame on top of the stack.
class Machine {
 public:
  Machine(const TargetSyntax& syntax, const Console& console, const MachineLimits& limits)
      : syntax_(syntax), console_(console), limits_(limits) {}

  // Empty if the program came to a value.
  std::optional<Outcome> run(Term program) {
    term_ = program;
    for (std::uint64_t steps = 0; !ending_ && (term_ != nullptr || !stack_.empty()); ++steps) {
      if (steps == limits_.steps) {
        ending_ = {.kind = Outcome::Kind::OutOfSteps};
      } else if (stack_.size() > limits_.frames) {
        fail("out of stack");
      } else if (term_ != nullptr) {
        evaluate(std::exchange(term_, nullptr));
      } else {
        Frame frame = std::move(stack_.back());
        stack_.pop_back();
        resume(frame);
      }
    }
    return ending_;
  }

  [[nodiscard]] const Value& value() const { return value_; }

 private:
  // `term` waits for the value of its first operand, and `saved` is its environment; or it waits
  // for its second, and `saved` is the first's value.
  struct Frame {
    Term term = nullptr;
    bool has_first = false;
    Value saved;
  };

  void evaluate(Term term) {
    switch (const Form form = syntax_.form(term)) {
      case Form::Var:
        look_up(term);
        break;
      case Form::Unit:
        value_ = {};
        break;
      case Form::Int:
      case Form::Char:
        value_ = {
            form == Form::Int ? Kind::Integer : Kind::Character, term->child(0)->number(), {}};
        break;
      case Form::True:
      case Form::False:
        value_ = boolean(form == Form::True);
        break;
      case Form::String:
        value_ = string(std::string(term->child(0)->text()));
        break;
      case Form::Lam:
      case Form::BLam:
        value_ = compound(Kind::Closure, term, {}, environment_);
        break;
      case Form::LetRec:
        environment_ =
            compound(Kind::Recursion, term->child(2), {}, environment_, term->child(0)->level());
        term_ = term->child(3);
        break;
      case Form::Unknown:
        stuck(term);
        break;
      default:
        stack_.push_back({term, false, environment_});
        term_ = term->child(form == Form::Let || form == Form::Fail ? 1 : 0);
    }
  }

  void look_up(Term variable) {
    const Value* entry = &environment_;
    while (entry->kind != Kind::Unit && entry->number != variable->child(0)->level()) {
      entry = &entry->object->second;
    }
    if (entry->kind == Kind::Binding) {
      value_ = entry->object->first;
    } else if (entry->kind == Kind::Recursion) {
      // A recursive value that holds itself is unrolled again only when that part is taken out.
      if (is_inside(*entry, variable)) {
        value_ = *entry;
      } else {
        continue_with(entry->object->code, *entry);
      }
    } else {
      stuck(variable);
    }
  }

  // Whether the variable is a component of the recursive value that it names.
  [[nodiscard]] bool is_inside(const Value& recursion, Term variable) const {
    return &recursion == &environment_ && !stack_.empty() &&
           is_component(recursion.object->code, stack_.back().term, variable);
  }

  [[nodiscard]] bool is_component(Term value, Term pair, Term variable) const {
    return syntax_.form(value) == Form::Pair &&
           std::ranges::any_of(value->children(), [&](Term part) {
             return (value == pair && part == variable) || is_component(part, pair, variable);
           });
  }

  void continue_with(Term term, Value environment) {
    term_ = term;
    environment_ = std::move(environment);
  }

  void resume(Frame& frame) {
    const Term term = frame.term;
    const Form form = syntax_.form(term);
    const bool is_binary = form == Form::App || form == Form::Pair || form == Form::Operation;
    if (is_binary && !frame.has_first) {
      stack_.push_back({term, true, std::move(value_)});
      continue_with(term->children().back(), std::move(frame.saved));
    } else if (form == Form::Pair) {
      value_ = compound(Kind::Pair, nullptr, std::move(frame.saved), std::move(value_));
    } else if (form == Form::App && is_closure(frame.saved, Form::Lam)) {
      const Object& closure = *frame.saved.object;
      continue_with(closure.code->child(2), bind(closure.code->child(0), value_, closure.second));
    } else if (form == Form::TApp && is_closure(value_, Form::BLam)) {
      continue_with(value_.object->code->child(1), value_.object->second);
    } else if (form == Form::Let) {
      continue_with(term->child(2), bind(term->child(0), value_, std::move(frame.saved)));
    } else if (form == Form::If && value_.kind == Kind::Boolean) {
      continue_with(term->child(value_.number != 0 ? 1 : 2), std::move(frame.saved));
    } else if (form == Form::Operation) {
      operate(term, frame.saved, Value(value_));
    } else {
      resume_unary(term, form, Value(value_));
    }
  }

  void resume_unary(Term term, Form form, const Value& operand) {
    if ((form == Form::First || form == Form::Second) && operand.kind == Kind::Pair) {
      value_ = form == Form::First ? operand.object->first : operand.object->second;
      if (value_.kind == Kind::Recursion) {
        continue_with(value_.object->code, value_);
      }
    } else if (auto text = form == Form::Show ? text_of(operand) : std::nullopt) {
      value_ = string(std::move(*text));
    } else if (form == Form::Print && operand.kind == Kind::String) {
      console_.write_line(operand.object->text);
      value_ = {};
    } else if (form == Form::Fail && operand.kind == Kind::String) {
      fail(operand.object->text);
    } else {
      stuck(term);
    }
  }

  void operate(Term term, const Value& left, const Value& right) {
    const Form operation = syntax_.form(term->child(1));
    const bool is_equality = operation == Form::Equal || operation == Form::Unequal;
    const Kind operands = operation == Form::Append ? Kind::String : Kind::Integer;
    if (left.kind != right.kind ||
        (is_equality ? left.kind > Kind::String : left.kind != operands)) {
      stuck(term);
      return;
    }
    if (is_equality) {
      const bool same = left.kind == Kind::String ? left.object->text == right.object->text
                                                  : left.number == right.number;
      value_ = boolean(same == (operation == Form::Equal));
    } else if (operation == Form::Append) {
      append(left.object->text, right.object->text);
    } else if ((operation == Form::Divide || operation == Form::Remainder) && right.number == 0) {
      fail("division by zero");
    } else if (auto result = on_integers(operation, left.number, right.number)) {
      value_ = std::move(*result);
    } else {
      stuck(term);
    }
  }

  void append(const std::string& left, const std::string& right) {
    if (left.size() + right.size() > limits_.string_bytes) {
      fail("out of memory");
    } else {
      value_ = string(left + right);
    }
  }

  static std::optional<Value> on_integers(Form operation, std::int64_t left, std::int64_t right) {
    switch (operation) {
      case Form::Plus:
        return integer(wrapping_add(left, right));
      case Form::Minus:
        return integer(wrapping_subtract(left, right));
      case Form::Times:
        return integer(wrapping_multiply(left, right));
      case Form::Divide:
        return integer(wrapping_divide(left, right));
      case Form::Remainder:
        return integer(left % right);
      case Form::Less:
        return boolean(left < right);
      case Form::AtMost:
        return boolean(left <= right);
      case Form::Greater:
        return boolean(left > right);
      case Form::AtLeast:
        return boolean(left >= right);
      default:
        return std::nullopt;
    }
  }

  [[nodiscard]] bool is_closure(const Value& value, Form form) const {
    return value.kind == Kind::Closure && syntax_.form(value.object->code) == form;
  }

  void fail(std::string reason) { ending_ = {Outcome::Kind::Failed, nullptr, std::move(reason)}; }
  void stuck(Term term) { ending_ = {Outcome::Kind::Stuck, term, {}}; }

  const TargetSyntax& syntax_;
  const Console& console_;
  MachineLimits limits_;
  Term term_ = nullptr;
  Value environment_;
  Value value_;
  std::vector<Frame> stack_;
  std::optional<Outcome> ending_;
};

// Turns a value back into a term.
class Readback {
 public:
  Readback(Store& store, const TargetSyntax& syntax) : store_(store), syntax_(syntax) {}

  Term term_of(const Value& value) {
    switch (value.kind) {
      case Kind::Unit:
        return make(Form::Unit, {});
      case Kind::Integer:
        return make(Form::Int, {store_.integer(value.number)});
      case Kind::Character:
        return make(Form::Char, {store_.character(static_cast<char32_t>(value.number))});
      case Kind::Boolean:
        return make(value.number != 0 ? Form::True : Form::False, {});
      case Kind::String:
        return make(Form::String, {store_.string(value.object->text)});
      case Kind::Pair:
        return pair_of(*value.object);
      default: {
        const Term name = store_.name(1, "x");
        return make(Form::Lam, {name, make(Form::UnitType, {}), make(Form::Var, {name})});
      }
    }
  }

 private:
  Term make(Form form, std::initializer_list<Term> children) {
    return store_.make(syntax_.constructor(form), children);
  }

  Term pair_of(const Object& pair) {
    if (const auto found = pairs_.find(&pair); found != pairs_.end()) {
      return found->second;
    }
    check_stack();
    const Term term = make(Form::Pair, {term_of(pair.first), term_of(pair.second)});
    return pairs_[&pair] = term;
  }

  Store& store_;
  const TargetSyntax& syntax_;
  std::unordered_map<const Object*, Term> pairs_;
};

}  // namespace

Outcome run_machine(Store& store, const TargetSyntax& syntax, Term program, const Console& console,
                    const MachineLimits& limits) {
  Machine machine(syntax, console, limits);
  if (std::optional<Outcome> ending = machine.run(program)) {
    return std::move(*ending);
  }
  return {.value = Readback(store, syntax).term_of(machine.value())};
}

}  // namespace fand
