// Uncurrying functions that are not known where they are called.

#include <algorithm>
#include <map>
#include <set>

#include "native/ir/census.h"
#include "native/passes/flows.h"
#include "native/passes/passes.h"

namespace fand::native {
namespace {

// Of a class of functions.
struct Currying {
  struct Arity {
    std::size_t own = 0;              // The number of a function's parameters,
    std::optional<std::size_t> rest;  // and of those of the function that it gives at once, if any.

    auto operator<=>(const Arity&) const = default;
  };

  std::set<Arity> arities;
  int full_calls = 0;  // Those whose result is only called.
  int partial_calls = 0;

  [[nodiscard]] bool pays() const {
    if (arities.size() != 1 || full_calls == 0 || full_calls < partial_calls) {
      return false;
    }
    const Arity& arity = *arities.begin();
    return arity.rest && arity.own + *arity.rest <= kMostParameters;
  }
};

std::map<Flows::Id, Currying> classes_to_uncurry(ir::Program& program, Flows& flows) {
  const ir::Census census(program);
  std::map<Flows::Id, Currying> classes;
  ir::for_each_block(program.main, [&](Block& block) {
    for (Binding& binding : block.bindings) {
      if (binding.op == Op::Function) {
        Currying::Arity arity{binding.parameters.size()};
        if (const Binding* rest = curried_rest(binding)) {
          arity.rest = rest->parameters.size();
        }
        classes[flows.of(binding.name)].arities.insert(arity);
      } else if (binding.op == Op::Call && binding.operands[0].is_variable()) {
        Currying& callees = classes[flows.of(binding.operands[0].variable())];
        const ir::Uses& uses = census.uses[binding.name];
        ++(uses.calls == uses.all ? callees.full_calls : callees.partial_calls);
      }
    }
  });
  classes.erase(Flows::kFixed);
  std::erase_if(classes, [](const auto& entry) { return !entry.second.pays(); });
  // The functions that these give are about to be replaced, and wait for the next round.
  std::set<Flows::Id> given;
  for (const auto& [id, currying] : classes) {
    given.insert(flows.part_of(id, {Flows::Part::Kind::Result}));
  }
  std::erase_if(classes, [&](const auto& entry) { return given.contains(entry.first); });
  return classes;
}

void absorb_rest(Binding& function) {
  Block& body = function.body();
  Binding rest = std::move(body.bindings.back());
  body.bindings.pop_back();
  std::ranges::copy(rest.parameters, std::back_inserter(function.parameters));
  body.continue_with(std::move(rest.body()));
}

// A function that makes the call once it has this many more arguments.
Binding awaiting(ir::Program& program, Binding call, std::size_t count) {
  std::vector<Variable> parameters(count);
  for (Variable& parameter : parameters) {
    parameter = program.fresh();
    call.operands.push_back(Atom::of(parameter));
  }
  Block body;
  body.result = program.bind(body, Op::Call, std::move(call.operands));
  Binding function = ir::function(call.name, std::move(parameters), std::move(body));
  function.is_wrapper = true;
  return function;
}

}  // namespace

bool uncurry_classes(ir::Program& program) {
  Flows flows(program);
  const std::map<Flows::Id, Currying> classes = classes_to_uncurry(program, flows);
  ir::for_each_block(program.main, [&](Block& block) {
    for (Binding& binding : block.bindings) {
      if (binding.op == Op::Function && classes.contains(flows.of(binding.name))) {
        absorb_rest(binding);
      } else if (binding.op == Op::Call && binding.operands[0].is_variable()) {
        const auto callees = classes.find(flows.of(binding.operands[0].variable()));
        if (callees != classes.end()) {
          binding = awaiting(program, binding, *callees->second.arities.begin()->rest);
        }
      }
    }
  });
  return !classes.empty();
}

}  // namespace fand::native
