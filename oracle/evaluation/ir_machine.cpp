#include "oracle/evaluation/ir_machine.h"

#include <algorithm>
#include <deque>
#include <span>
#include <stdexcept>
#include <unordered_map>
#include <utility>

#include "checker/base/diagnostic.h"
#include "checker/base/text.h"
#include "native/runtime/value.h"
#include "oracle/evaluation/text_operations.h"

namespace fand {
namespace {

using ir::Atom;
using ir::Binding;
using ir::Op;
using runtime::fields_of;
using runtime::from_integer;
using runtime::text_of;
using runtime::to_integer;
using runtime::Word;

struct RunFailure {
  std::string reason;
};

class IrMachine {
 public:
  IrMachine(const ir::Program& program, const Console& console)
      : program_(program), console_(console) {
    for (const std::vector<Atom>& fields : program.globals) {
      globals_.push_back(allocate(runtime::tuple_header(fields.size())));
    }
    for (std::size_t index = 0; index < globals_.size(); ++index) {
      std::ranges::copy(values(program.globals[index], nullptr), fields_of(globals_[index]));
    }
  }

  Word run_main() { return run(&program_.main, &scopes_.emplace_back()); }

 private:
  // One call's variables. Before closure conversion, it sees those where its function was made.
  struct Scope {
    std::unordered_map<ir::Variable, Word> values;
    const Scope* outer = nullptr;
  };

  struct Closure {
    const Binding* function = nullptr;
    const Scope* scope = nullptr;
  };

  Word allocate(Word header) {
    constexpr std::size_t kMostWords = std::size_t{1} << 24;
    words_ += 8 + runtime::words_for(header);
    if (words_ > kMostWords) {
      throw RunFailure{"out of memory"};
    }
    std::vector<Word>& object = objects_.emplace_back(runtime::words_for(header));
    object[0] = header;
    return runtime::object_at(object.data());
  }

  Word text(std::string_view characters) {
    const Word object = allocate(runtime::text_header(characters.size()));
    std::ranges::copy(characters, runtime::bytes_of(object));
    return object;
  }

  static Word& field(Word object, Word index) {
    if (!runtime::is_object(object) ||
        static_cast<std::size_t>(to_integer(index)) >= runtime::size_of(object)) {
      throw std::logic_error("there is no such field");
    }
    return fields_of(object)[to_integer(index)];
  }

  Word value(Atom atom, const Scope* scope) {
    if (!atom.is_variable()) {
      return atom.kind == Atom::Kind::Text     ? text(program_.texts[atom.number])
             : atom.kind == Atom::Kind::Global ? globals_[atom.number]
                                               : from_integer(atom.number);
    }
    for (; scope != nullptr; scope = scope->outer) {
      if (const auto found = scope->values.find(atom.variable()); found != scope->values.end()) {
        return found->second;
      }
    }
    throw std::logic_error("a variable is not in scope");
  }

  std::vector<Word> values(const std::vector<Atom>& atoms, const Scope* scope) {
    std::vector<Word> words(atoms.size());
    std::ranges::transform(atoms, words.begin(), [&](Atom atom) { return value(atom, scope); });
    return words;
  }

  Word run(const ir::Block* block, Scope* scope) {
    check_stack();
    for (std::size_t next = 0; next < block->bindings.size();) {
      const Binding& binding = block->bindings[next++];
      if (binding.op == Op::Recursive) {
        define(binding.members(), *scope);
      } else if (binding.op == Op::Function || ir::has(binding.op, ir::kAllocates)) {
        define({&binding, 1}, *scope);
      } else if (binding.op == Op::Switch || binding.op == Op::Call || binding.op == Op::Enter) {
        const auto [inner, inner_scope] = target_of(binding, scope);
        if (block->ends_with(binding)) {
          std::tie(block, scope, next) = std::tuple(inner, inner_scope, 0);
        } else {
          const Word result = run(inner, inner_scope);
          scope->values[binding.name] = result;
        }
      } else {
        const Word result = operate(binding.op, values(binding.operands, scope));
        scope->values[binding.name] = result;
      }
    }
    return value(block->result, scope);
  }

  // A function is the integer that is its place among the closures.
  void define(std::span<const Binding> members, Scope& scope) {
    for (const Binding& member : members) {
      if (member.op == Op::Function) {
        scope.values[member.name] = from_integer(std::ssize(closures_));
        closures_.push_back({&member, &scope});
      } else {
        scope.values[member.name] = allocate(runtime::tuple_header(member.operands.size()));
      }
    }
    for (const Binding& member : members) {
      if (member.op != Op::Function) {
        std::ranges::copy(values(member.operands, &scope), fields_of(scope.values[member.name]));
      }
    }
  }

  std::pair<const ir::Block*, Scope*> target_of(const Binding& binding, Scope* scope) {
    const std::vector<Word> operands = values(binding.operands, scope);
    const auto picked = static_cast<std::size_t>(to_integer(operands[0]));
    if (binding.op == Op::Switch) {
      return {&binding.blocks.at(picked), scope};
    }
    if (binding.op == Op::Call) {
      const Closure& closure = closures_.at(picked);
      Scope& inner = enter(closure.function->parameters, std::span(operands).subspan(1));
      inner.outer = closure.scope;
      return {&closure.function->body(), &inner};
    }
    const ir::Code& code = program_.codes.at(picked);
    Scope& inner = enter(code.parameters, std::span(operands).subspan(2));
    inner.values[code.closure] = operands[1];
    return {&code.body, &inner};
  }

  Scope& enter(const std::vector<ir::Variable>& parameters, std::span<const Word> arguments) {
    constexpr std::size_t kMostCalls = 2'000'000;
    if (parameters.size() != arguments.size()) {
      throw std::logic_error("a call has the wrong number of arguments");
    }
    if (scopes_.size() > kMostCalls) {
      throw RunFailure{"out of stack"};
    }
    Scope& scope = scopes_.emplace_back();
    for (std::size_t place = 0; place < arguments.size(); ++place) {
      scope.values[parameters[place]] = arguments[place];
    }
    return scope;
  }

  Word operate(Op op, const std::vector<Word>& operands) {
    const Word first = operands[0];
    const Word last = operands.back();
    switch (op) {
      case Op::Field:
      case Op::Load:
        return field(first, last);
      case Op::Tag:
      case Op::Payload:
        return field(first, op == Op::Tag ? 0 : from_integer(1) + last);
      case Op::Store:
        field(first, operands[1]) = last;
        return 0;
      case Op::Append:
        return text(std::string(text_of(first)).append(text_of(last)));
      case Op::SameText:
        return from_integer(text_of(first) == text_of(last) ? 1 : 0);
      case Op::ShowInteger:
        return text(std::to_string(to_integer(first)));
      case Op::ShowCharacter:
        return text(encode_utf8(static_cast<char32_t>(to_integer(first))));
      case Op::Print:
        console_.write_line(text_of(first));
        return 0;
      case Op::Fail:
        throw RunFailure{std::string(text_of(first))};
      case Op::IsEmpty:
        return from_integer(first == 0 ? 1 : 0);
      case Op::Insert:
      case Op::Remove:
      case Op::Freeze:
      case Op::Thaw:
        return copy(op, operands);
      case Op::Update:
        return update(operands);
      default:
        if (op >= Op::Output) {
          return call_builtin(op, operands);
        }
        if (const auto number = ir::compute(op, to_integer(first), to_integer(last))) {
          return from_integer(*number);
        }
        throw RunFailure{"division by zero"};
    }
  }

  Word tuple(const std::vector<Word>& fields) {
    const Word object = allocate(runtime::tuple_header(fields.size()));
    std::ranges::copy(fields, fields_of(object));
    return object;
  }

  Word copy(Op op, const std::vector<Word>& operands) {
    std::vector<Word> fields;
    // NOLINTBEGIN(performance-inefficient-vector-operation): a faulty pass may give any width.
    for (std::int64_t index = 0; index < to_integer(operands[1]); ++index) {
      fields.push_back(field(operands[0], from_integer(index)));
    }
    // NOLINTEND(performance-inefficient-vector-operation)
    const std::int64_t place = operands.size() > 2 ? to_integer(operands[2]) : 0;
    if (place < 0 || place > std::ssize(fields) - (op == Op::Remove ? 1 : 0)) {
      throw std::logic_error("there is no such field");
    }
    if (op == Op::Insert) {
      fields.insert(fields.begin() + place, operands[3]);
    } else if (op == Op::Remove) {
      fields.erase(fields.begin() + place);
    }
    return tuple(fields);
  }

  Word update(const std::vector<Word>& operands) {
    const Word object = copy(Op::Update, {operands[0], operands[1]});
    if (runtime::size_of(object) != runtime::size_of(operands[0])) {
      throw std::logic_error("the tuple has another width");
    }
    for (std::size_t place = 2; place < operands.size(); place += 2) {
      field(object, operands[place]) = operands[place + 1];
    }
    return object;
  }

  Word call_builtin(Op op, std::vector<Word> operands) {
    if (op == Op::Concatenate) {
      for (Word rest = std::exchange(operands, {})[0]; rest != 0;
           rest = field(rest, from_integer(1))) {
        operands.push_back(field(rest, 0));
      }
    }
    std::vector<Datum> data;
    data.reserve(operands.size());
    for (const Word operand : operands) {
      data.push_back(runtime::is_object(operand) ? Datum(std::string(text_of(operand)))
                                                 : to_integer(operand));
    }
    const auto results = perform(op, data, console_, SIZE_MAX);
    if (!results) {
      throw std::logic_error("a built-in has arguments of the wrong type");
    }
    Word result = 0;
    for (auto datum = results->rbegin(); datum != results->rend(); ++datum) {
      const std::string* characters = std::get_if<std::string>(&*datum);
      const Word item =
          characters != nullptr ? text(*characters) : from_integer(std::get<std::int64_t>(*datum));
      result = op == Op::Arguments ? tuple({item, result}) : item;
    }
    return result;
  }

  const ir::Program& program_;
  const Console& console_;
  std::deque<std::vector<Word>> objects_;
  std::size_t words_ = 0;
  std::vector<Word> globals_;
  std::deque<Scope> scopes_;
  std::vector<Closure> closures_;
};

}  // namespace

native::Ending run_intermediate(const ir::Program& program, const native::ResultForm& result,
                                const Console& console) {
  IrMachine machine(program, console);
  try {
    return {false, result.text(machine.run_main())};
  } catch (RunFailure& failure) {
    return {true, std::move(failure.reason)};
  } catch (const Error& error) {
    if (error.diagnostic.code != Code::RunFailed) {
      throw;
    }
    return {true, error.diagnostic.message};
  }
}

}  // namespace fand
