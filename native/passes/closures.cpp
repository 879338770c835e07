// Closure conversion, without types. native/typed/ has the conversions that keep them.

#include <algorithm>
#include <set>
#include <span>
#include <unordered_map>

#include "native/passes/passes.h"

namespace fand::native {
namespace {

// The free variables of every function.
class FreeVariables {
 public:
  explicit FreeVariables(const Block& main) {
    std::set<Variable> none;
    add(main, none);
  }

  const std::vector<Variable>& of(Variable function) const { return found_.at(function); }

 private:
  static void add(Atom atom, std::set<Variable>& free) {
    if (atom.is_variable()) {
      free.insert(atom.variable());
    }
  }

  void add(const Block& block, std::set<Variable>& free) {
    check_stack();
    add(block.result, free);
    for (const Binding& binding : block.bindings) {
      add(binding, free);
    }
    for (const Binding& binding : block.bindings) {
      free.erase(binding.name);
      if (binding.op == Op::Recursive) {
        for (const Binding& member : binding.members()) {
          free.erase(member.name);
        }
      }
    }
  }

  void add(const Binding& binding, std::set<Variable>& free) {
    for (const Atom operand : binding.operands) {
      add(operand, free);
    }
    if (binding.op == Op::Recursive) {
      for (const Binding& member : binding.members()) {
        add(member, free);
      }
    } else if (binding.op == Op::Function) {
      std::set<Variable> own;
      add(binding.body(), own);
      for (const Variable parameter : binding.parameters) {
        own.erase(parameter);
      }
      own.erase(binding.name);
      found_[binding.name].assign(own.begin(), own.end());
      free.merge(own);
    } else {
      for (const Block& arm : binding.blocks) {
        add(arm, free);
      }
    }
  }

  std::unordered_map<Variable, std::vector<Variable>> found_;
};

class Converter {
 public:
  explicit Converter(ir::Program& program)
      : program_(program),
        free_(program.main),
        constants_(program.spellings.size()),
        codes_(program.spellings.size()) {}

  // The function whose body is being converted. It reads a captured variable at each use, so that
  // only its closure has to be kept across calls.
  struct Scope {
    std::optional<Variable> function;
    Variable closure = 0;
    std::vector<Variable> captured;  // Sorted.
  };

  Block convert(const Block& block, const Scope& scope) {
    check_stack();
    Block out;
    for (const Binding& binding : block.bindings) {
      if (binding.op == Op::Recursive) {
        define(binding.members(), scope, out);
      } else if (binding.op == Op::Function || binding.op == Op::Tuple ||
                 binding.op == Op::Variant) {
        define({&binding, 1}, scope, out);
      } else {
        Binding made{binding.name, binding.op, reach(binding.operands, scope, out)};
        if (binding.op == Op::Call) {
          made.op = Op::Enter;
          const Atom code = code_of(binding.operands[0], made.operands[0], out);
          made.operands.insert(made.operands.begin(), code);
        }
        for (const Block& arm : binding.blocks) {
          made.blocks.push_back(convert(arm, scope));
        }
        out.bindings.push_back(std::move(made));
      }
    }
    out.result = reach(block.result, scope, out);
    return out;
  }

 private:
  Atom reach(Atom atom, const Scope& scope, Block& out) {
    if (!atom.is_variable()) {
      return atom;
    }
    const Variable variable = atom.variable();
    if (constants_[variable]) {
      return *constants_[variable];
    }
    if (variable == scope.function) {
      return Atom::of(scope.closure);
    }
    const auto found = std::ranges::lower_bound(scope.captured, variable);
    if (found == scope.captured.end() || *found != variable) {
      return atom;
    }
    const Atom index = Atom::integer(1 + (found - scope.captured.begin()));
    return out.add({program_.fresh_like(variable), Op::Field, {Atom::of(scope.closure), index}});
  }

  std::vector<Atom> reach(std::vector<Atom> atoms, const Scope& scope, Block& out) {
    for (Atom& atom : atoms) {
      atom = reach(atom, scope, out);
    }
    return atoms;
  }

  Atom code_of(Atom function, Atom closure, Block& out) {
    if (function.is_variable() && codes_[function.variable()]) {
      return *codes_[function.variable()];
    }
    return program_.bind(out, Op::Field, {closure, Atom::integer(0)});
  }

  [[nodiscard]] std::vector<Variable> captured_by(const Binding& member) const {
    std::vector<Variable> variables;
    if (member.op == Op::Function) {
      variables = free_.of(member.name);
    } else {
      ir::for_each_use(member, [&](Variable used) { variables.push_back(used); });
    }
    std::erase_if(variables, [&](Variable each) { return constants_[each].has_value(); });
    return variables;
  }

  // Functions and tuples that may refer to each other. They are globals if they refer to no more.
  void define(std::span<const Binding> members, const Scope& scope, Block& out) {
    std::set<Variable> outside;
    for (const Binding& member : members) {
      std::ranges::copy(captured_by(member), std::inserter(outside, outside.end()));
    }
    for (const Binding& member : members) {
      outside.erase(member.name);
    }
    const bool is_constant = outside.empty();
    for (const Binding& member : members) {
      if (is_constant) {
        constants_[member.name] = {Atom::Kind::Global, std::ssize(program_.globals)};
        program_.globals.emplace_back();
      }
      if (member.op == Op::Function) {
        codes_[member.name] = {Atom::Kind::Code, std::ssize(program_.codes)};
        program_.codes.emplace_back();
      }
    }
    std::vector<Binding> objects;
    for (const Binding& member : members) {
      const bool is_function = member.op == Op::Function;
      std::vector<Atom> fields = reach(is_function ? hoist(member) : member.operands, scope, out);
      if (is_constant) {
        program_.globals[constants_[member.name]->number] = std::move(fields);
      } else {
        objects.push_back({member.name, is_function ? Op::Tuple : member.op, std::move(fields)});
      }
    }
    if (objects.size() == 1 &&
        std::ranges::count(objects[0].operands, Atom::of(objects[0].name)) == 0) {
      out.bindings.push_back(std::move(objects[0]));
    } else if (!objects.empty()) {
      out.bindings.push_back(ir::recursive(program_.fresh(), std::move(objects)));
    }
  }

  // Makes the function's code, and gives the fields of its closure.
  std::vector<Atom> hoist(const Binding& function) {
    const Scope scope{function.name, program_.fresh("self"), captured_by(function)};
    const Atom code = *codes_[function.name];
    Block body = convert(function.body(), scope);
    program_.codes[code.number] = {program_.fresh_like(function.name), scope.closure,
                                   function.parameters, std::move(body)};
    std::vector<Atom> fields{code};
    std::ranges::transform(scope.captured, std::back_inserter(fields), Atom::of);
    return fields;
  }

  ir::Program& program_;
  FreeVariables free_;
  // By variable: the global that it is, and the code that it is known to have.
  std::vector<std::optional<Atom>> constants_;
  std::vector<std::optional<Atom>> codes_;
};

}  // namespace

void make_closures(ir::Program& program) {
  program.main = Converter(program).convert(program.main, {});
}

}  // namespace fand::native
