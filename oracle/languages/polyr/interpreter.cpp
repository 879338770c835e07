#include "oracle/languages/polyr/interpreter.h"

#include <algorithm>
#include <set>

#include "checker/base/arithmetic.h"
#include "checker/base/diagnostic.h"
#include "checker/languages/polyr/core/value_text.h"
#include "native/languages/polyr/index_passing.h"
#include "oracle/evaluation/text_operations.h"
#include "oracle/languages/polyr/ml_values.h"

namespace fand::ml {
namespace {

// No rule of the figure applies. Only a variant's typing rules let that happen.
struct NoRuleApplies {};

template <typename... Parts>
Value boxed(Form form, Parts&&... parts) {
  return {form, 0, std::make_shared<Cell>(std::forward<Parts>(parts)...)};
}

Value truth(bool holds) {
  return {holds ? Form::True : Form::False};
}

const Value& of_form(const Value& value, Form form) {
  if (value.form != form) {
    throw NoRuleApplies();
  }
  return value;  // NOLINT(bugprone-return-const-ref-from-parameter): callers use it at once.
}

Value bound(Term name, Value value, Value environment) {
  Value entry = boxed(Form::Let, nullptr, std::move(value), std::move(environment));
  entry.number = name->level();
  return entry;
}

std::vector<Labelled>::iterator find_label(std::vector<Labelled>& fields, Term label) {
  const auto found = std::ranges::find(fields, label, &Labelled::label);
  if (found == fields.end()) {
    throw NoRuleApplies();
  }
  return found;
}

Value& labelled(const Value& whole, Form form, Term label) {
  return find_label(of_form(whole, form).cell->fields, label)->value;
}

Value with_label(const Value& whole, Form form, Labelled added) {
  std::vector<Labelled> fields = of_form(whole, form).cell->fields;
  if (std::ranges::count(fields, added.label, &Labelled::label) > 0) {
    throw NoRuleApplies();
  }
  fields.push_back(std::move(added));
  return boxed(form, std::move(fields));
}

Value without_label(const Value& whole, Form form, Term label) {
  std::vector<Labelled> fields = of_form(whole, form).cell->fields;
  fields.erase(find_label(fields, label));
  return boxed(form, std::move(fields));
}

Value operate(Form op, std::int64_t left, std::int64_t right) {
  if ((op == Form::Divide || op == Form::Remainder) && right == 0) {
    throw Error(Diagnostic(Code::RunFailed, "division by zero"));
  }
  switch (op) {
    case Form::Plus:
      return {Form::Integer, wrapping_add(left, right)};
    case Form::Minus:
      return {Form::Integer, wrapping_subtract(left, right)};
    case Form::Times:
      return {Form::Integer, wrapping_multiply(left, right)};
    case Form::Divide:
      return {Form::Integer, wrapping_divide(left, right)};
    case Form::Remainder:
      return {Form::Integer, left % right};
    case Form::Equal:
    case Form::Unequal:
      return truth((left == right) == (op == Form::Equal));
    case Form::Less:
    case Form::AtLeast:
      return truth((left < right) == (op == Form::Less));
    default:
      return truth((left > right) == (op == Form::Greater));
  }
}

class ValueInspector : public Inspector {
 public:
  static Value handle(const ml::Value& value) { return reinterpret_cast<Value>(&value); }

  std::int64_t integer(Value value) override {
    return at(value).form == Form::True ? 1 : at(value).number;
  }
  std::string_view text(Value value) override { return of_form(at(value), Form::Text).cell->text; }
  Value field(Value record, std::size_t /*index*/, Term label) override {
    const bool is_mutable = at(record).form == Form::Location;
    return handle(labelled(at(record), is_mutable ? Form::Location : Form::Record, label));
  }
  std::pair<std::size_t, Value> variant(Value sum, const std::vector<Term>& labels) override {
    const Cell& cell = *of_form(at(sum), Form::Variant).cell;
    const auto found = std::ranges::find(labels, cell.code);
    if (found == labels.end()) {
      throw NoRuleApplies();
    }
    return {found - labels.begin(), handle(cell.first)};
  }
  std::optional<std::pair<Value, Value>> cell(Value list) override {
    if (at(list).form == Form::Nil) {
      return std::nullopt;
    }
    const Cell& pair = *of_form(at(list), Form::Cons).cell;
    return std::pair(handle(pair.first), handle(pair.second));
  }
  Value identity(Value record) override { return reinterpret_cast<Value>(at(record).cell.get()); }

 private:
  static const ml::Value& at(Value value) {
    return *reinterpret_cast<const ml::Value*>(value);  // NOLINT(performance-no-int-to-ptr)
  }
};

// Each step starts on `term_`, or else goes on with the frame on top. Values wait in `operands_`.
class Interpreter {
 public:
  Interpreter(const Syntax& syntax, const Console& console, const MachineLimits& limits)
      : syntax_(syntax), console_(console), limits_(limits) {}
  Interpreter(const Interpreter&) = delete;
  Interpreter& operator=(const Interpreter&) = delete;

  // Only assignment can make a cycle.
  ~Interpreter() {
    for (const std::weak_ptr<Cell>& assigned : assigned_) {
      if (const std::shared_ptr<Cell> record = assigned.lock()) {
        record->fields.clear();
      }
    }
  }

  Outcome run(Term program, Term scheme) {
    term_ = program;
    try {
      for (std::uint64_t steps = 0; term_ != nullptr || !frames_.empty(); ++steps) {
        if (steps == limits_.steps) {
          return {.kind = Outcome::Kind::OutOfSteps};
        }
        if (frames_.size() > limits_.frames) {
          return {.kind = Outcome::Kind::Failed, .reason = "out of stack"};
        }
        if (term_ != nullptr) {
          current_ = std::exchange(term_, nullptr);
          start(current_);
        } else {
          go_on();
        }
      }
      current_ = program;
      ValueInspector inspector;
      return {.text = value_text(syntax_, scheme, inspector,
                                 ValueInspector::handle(operands_.back()), limits_.result_bytes)};
    } catch (const NoRuleApplies&) {
      return {Outcome::Kind::Stuck, current_};
    }
  }

 private:
  struct Frame {
    Term term = nullptr;
    Term next = nullptr;  // An operand, or a list of fields, that is still to be evaluated.
    Value environment;
  };

  void give(Value value) { operands_.push_back(std::move(value)); }

  Value take() {
    Value value = std::move(operands_.back());
    operands_.pop_back();
    return value;
  }

  void jump(Term term, Value environment) {
    term_ = term;
    environment_ = std::move(environment);
  }

  void evaluate(Term term, Term first, Term second = nullptr) {
    frames_.push_back({term, second, environment_});
    term_ = first;
  }

  void start(Term term) {
    switch (const Form form = syntax_.form(term)) {
      case Form::Constant:
        return give(constant(term->child(0)));
      case Form::Var:
        return look_up(term->child(0)->level());
      case Form::Fn:
      case Form::Fun:
        return give(boxed(form, term, Value(), environment_));
      case Form::Nil:
        return give({});
      case Form::Cases: {
        std::vector<Labelled> arms;
        for (Term arm = term->child(1); arm->arity > 0; arm = arm->child(4)) {
          arms.push_back({arm->child(0), boxed(Form::Arm, arm, Value(), environment_)});
        }
        return give(boxed(form, std::move(arms)));
      }
      case Form::Rec:
        environment_ = boxed(form, term, Value(), environment_);
        environment_.number = term->child(0)->level();
        return evaluate(term, nullptr, term->child(2));
      case Form::Record:
        return evaluate(term, nullptr, term->child(0));
      case Form::Ascription:
        term_ = term->child(0);
        return;
      case Form::Pack:
        term_ = term->child(3);
        return;
      case Form::Unpack:
        return evaluate(term, term->child(2), term->child(3));
      case Form::Variant:
        return evaluate(term, term->child(2));
      case Form::Let:
        return evaluate(term, term->child(1));
      case Form::App:
      case Form::Extend:
      case Form::Match:
      case Form::Operation:
      case Form::Cons:
      case Form::Store:
        return evaluate(term, term->child(0), term->children().back());
      case Form::If:
      case Form::ListCase:
      case Form::Subtract:
      case Form::Select:
      case Form::AddCase:
      case Form::DropCase:
      case Form::Thaw:
      case Form::Freeze:
      case Form::Load:
        return evaluate(term, term->child(0));
      default:
        throw NoRuleApplies();
    }
  }

  void look_up(Level name) {
    const Value* entry = &environment_;
    while (entry->form != Form::Nil && entry->number != name) {
      entry = &entry->cell->second;
    }
    if (entry->form == Form::Rec) {
      jump(entry->cell->code, entry->cell->second);
    } else {
      give(of_form(*entry, Form::Let).cell->first);
    }
  }

  void go_on() {
    Frame& frame = frames_.back();
    const Form next = frame.next == nullptr ? Form::NoFields : syntax_.form(frame.next);
    if (next == Form::Field) {
      jump(std::exchange(frame.next, frame.next->child(2))->child(1), frame.environment);
    } else if (next != Form::NoFields) {
      jump(std::exchange(frame.next, nullptr), frame.environment);
    } else {
      current_ = frame.term;
      environment_ = std::move(frame.environment);
      frames_.pop_back();
      finish(current_);
    }
  }

  // All the term's operands have their values.
  void finish(Term term) {
    const Form form = syntax_.form(term);
    if (form == Form::Record || form == Form::Rec) {
      return give(record(term->children().back()));
    }
    Value last = take();
    switch (form) {
      case Form::App:
        return apply(take(), std::move(last));
      case Form::Unpack:
        return apply(last, take());
      case Form::Let:
        return jump(term->child(2), bound(term->child(0), std::move(last), environment_));
      case Form::Variant:
        return give(boxed(form, term->child(0), std::move(last), Value()));
      case Form::Extend:
        return give(with_label(take(), Form::Record, {term->child(1), std::move(last)}));
      case Form::AddCase:
        return give(with_label(last, Form::Cases,
                               {term->child(1), boxed(Form::Arm, term, Value(), environment_)}));
      case Form::Subtract:
        return give(without_label(last, Form::Record, term->child(1)));
      case Form::DropCase:
        return give(without_label(last, Form::Cases, term->child(1)));
      case Form::Select:
        return give(labelled(last, Form::Record, term->child(1)));
      case Form::Match:
        return match(*of_form(take(), Form::Variant).cell, last);
      default:
        return finish_extension(term, std::move(last));
    }
  }

  // The forms that MLPolyR adds.
  void finish_extension(Term term, Value last) {
    switch (const Form form = syntax_.form(term)) {
      case Form::If:
        if (last.form != Form::True && last.form != Form::False) {
          throw NoRuleApplies();
        }
        term_ = term->child(last.form == Form::True ? 1 : 2);
        return;
      case Form::Operation:
        return give(operate(syntax_.form(term->child(1)), of_form(take(), Form::Integer).number,
                            of_form(last, Form::Integer).number));
      case Form::Cons:
        return give(boxed(form, nullptr, take(), std::move(last)));
      case Form::ListCase:
        if (last.form == Form::Nil) {
          term_ = term->child(1);
          return;
        }
        environment_ = bound(term->child(2), of_form(last, Form::Cons).cell->first, environment_);
        return jump(term->child(4), bound(term->child(3), last.cell->second, environment_));
      case Form::Thaw:
        return give(boxed(Form::Location, of_form(last, Form::Record).cell->fields));
      case Form::Freeze:
        return give(boxed(Form::Record, of_form(last, Form::Location).cell->fields));
      case Form::Load:
        return give(labelled(last, Form::Location, term->child(1)));
      default:
        return assign(take(), term->child(1), std::move(last));
    }
  }

  Value record(Term list) {
    std::vector<Labelled> fields;
    for (; list->arity > 0; list = list->child(2)) {
      fields.push_back({list->child(0)});
    }
    for (auto field = fields.rbegin(); field != fields.rend(); ++field) {
      field->value = take();
    }
    return boxed(Form::Record, std::move(fields));
  }

  void apply(const Value& function, Value argument) {
    if (function.form == Form::Builtin) {
      return give(call(syntax_.form(function.cell->code), argument));
    }
    const bool is_named = function.form == Form::Fun;
    const Cell& closure = *(is_named ? function : of_form(function, Form::Fn)).cell;
    const Value outer =
        is_named ? bound(closure.code->child(0), function, closure.second) : closure.second;
    jump(closure.code->children().back(),
         bound(closure.code->child(is_named ? 1 : 0), std::move(argument), outer));
  }

  void match(const Cell& sum, const Value& handler) {
    const Cell& arm = *labelled(handler, Form::Cases, sum.code).cell;
    const std::size_t variable = syntax_.form(arm.code) == Form::Arm ? 1 : 2;
    jump(arm.code->child(variable + 2), bound(arm.code->child(variable), sum.first, arm.second));
  }

  void assign(const Value& target, Term label, Value value) {
    constexpr std::size_t kFew = 1024;
    labelled(target, Form::Location, label) = std::move(value);
    if (assigned_.insert(target.cell).second && assigned_.size() > 2 * survivors_ + kFew) {
      std::erase_if(assigned_, [](const std::weak_ptr<Cell>& each) { return each.expired(); });
      survivors_ = assigned_.size();
    }
    give(boxed(Form::Record, std::vector<Labelled>()));
  }

  Value constant(Term value) {
    const Form form = syntax_.form(value);
    if (form == Form::Builtin) {
      const Form member = syntax_.form(value->child(0));
      return member == Form::Arguments || member == Form::ProgramName
                 ? call(member, {})
                 : boxed(form, value->child(0), Value(), Value());
    }
    return form == Form::Text ? boxed(form, std::string(value->child(0)->text()))
                              : Value{form, form == Form::Integer ? value->child(0)->number() : 0};
  }

  static Datum datum_of(const Value& value) {
    return value.form == Form::Text ? Datum(value.cell->text)
                                    : of_form(value, Form::Integer).number;
  }

  static std::vector<Datum> data_of(const Value& argument) {
    std::vector<Datum> data;
    if (argument.form == Form::Record) {
      std::vector<Labelled> fields = argument.cell->fields;
      std::ranges::sort(fields, precedes, &Labelled::label);
      std::ranges::transform(fields, std::back_inserter(data), datum_of, &Labelled::value);
      return data;
    }
    const Value* rest = &argument;
    for (; rest->form == Form::Cons; rest = &rest->cell->second) {
      data.push_back(datum_of(rest->cell->first));
    }
    return rest->form == Form::Nil ? data : std::vector{datum_of(*rest)};
  }

  Value call(Form member, const Value& argument) {
    auto data =
        perform(native::member_for(member).op, data_of(argument), console_, limits_.string_bytes);
    if (!data) {
      throw NoRuleApplies();
    }
    Value list;
    for (auto datum = data->rbegin(); datum != data->rend(); ++datum) {
      std::string* text = std::get_if<std::string>(&*datum);
      Value item = text != nullptr ? boxed(Form::Text, std::move(*text))
                                   : Value{Form::Integer, std::get<std::int64_t>(*datum)};
      list = member == Form::Arguments ? boxed(Form::Cons, nullptr, std::move(item), list) : item;
    }
    return member == Form::Output ? boxed(Form::Record, std::vector<Labelled>()) : list;
  }

  const Syntax& syntax_;
  const Console& console_;
  MachineLimits limits_;
  Term term_ = nullptr;
  Term current_ = nullptr;  // What a run is stuck at, if it is.
  Value environment_;
  std::vector<Frame> frames_;
  std::vector<Value> operands_;
  std::set<std::weak_ptr<Cell>, std::owner_less<>> assigned_;
  std::size_t survivors_ = 0;
};

}  // namespace

Outcome interpret(const Syntax& syntax, Term program, Term scheme, const Console& console,
                  const MachineLimits& limits) {
  return Interpreter(syntax, console, limits).run(program, scheme);
}

}  // namespace fand::ml
