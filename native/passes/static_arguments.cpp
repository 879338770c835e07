// A recursive function that passes an argument on unchanged becomes a plain function of that
// argument, around a loop that takes the others. Inlining it then makes a loop for each argument.

#include <algorithm>
#include <set>
#include <utility>

#include "native/ir/census.h"
#include "native/passes/passes.h"

namespace fand::native {
namespace {

class ArgumentLifter {
 public:
  explicit ArgumentLifter(ir::Program& program)
      : program_(program), census_(program), is_known_(program.spellings.size()) {
    ir::for_each_binding(program.main, [&](const Binding& binding) {
      is_known_[binding.name] = binding.op == Op::Function || binding.op == Op::Tuple;
    });
    ir::for_each_binding(program.main, [&](const Binding& call) {
      for (std::size_t place = 1; call.op == Op::Call && place < call.operands.size(); ++place) {
        const Atom argument = call.operands[place];
        if (call.operands[0].is_variable() && argument.is_variable() &&
            is_known_[argument.variable()]) {
          given_known_.emplace(call.operands[0].variable(), place - 1);
        }
      }
    });
  }

  // Any binding but a single recursive function stays as it is.
  void lift(Binding& group) {
    if (group.op != Op::Recursive || group.members().size() != 1 ||
        group.members()[0].op != Op::Function) {
      return;
    }
    const std::vector<bool> lifted = parameters_to_lift(group.members()[0]);
    if (std::ranges::count(lifted, true) == 0) {
      return;
    }
    Binding& loop = group.members()[0];
    const Variable name = std::exchange(loop.name, program_.fresh_like(loop.name));
    const auto call_of_loop = [&](const std::vector<Atom>& call) {
      std::vector<Atom> shorter{Atom::of(loop.name)};
      for (std::size_t place = 0; place < lifted.size(); ++place) {
        if (!lifted[place]) {
          shorter.push_back(call[place + 1]);
        }
      }
      return shorter;
    };
    ir::for_each_block(loop.body(), [&](Block& block) {
      for (Binding& binding : block.bindings) {
        if (binding.op == Op::Call && binding.operands[0] == Atom::of(name)) {
          binding.operands = call_of_loop(binding.operands);
        }
      }
    });
    std::vector<Variable> parameters = std::exchange(loop.parameters, {});
    std::vector<Atom> call{Atom::of(name)};
    for (std::size_t place = 0; place < lifted.size(); ++place) {
      if (!lifted[place]) {
        loop.parameters.push_back(parameters[place]);
        parameters[place] = program_.fresh_like(parameters[place]);
      }
      call.push_back(Atom::of(parameters[place]));
    }
    call = call_of_loop(call);
    Block body;
    body.bindings.push_back(std::move(group));
    body.result = program_.bind(body, Op::Call, std::move(call));
    group = ir::function(name, std::move(parameters), std::move(body));
  }

 private:
  // Those for which some caller has a known function or tuple, if the function can be inlined.
  [[nodiscard]] std::vector<bool> parameters_to_lift(const Binding& function) const {
    constexpr std::size_t kSmallLoop = 60;
    const ir::Uses& uses = census_.uses[function.name];
    std::vector<bool> lifted(function.parameters.size());
    for (std::size_t place = 0; place < lifted.size(); ++place) {
      lifted[place] = uses.all == uses.calls && given_known_.contains({function.name, place});
    }
    if (std::ranges::count(lifted, true) == 0) {
      return {};
    }
    std::size_t size = 0;
    std::size_t own_calls = 0;
    ir::for_each_binding(function.body(), [&](const Binding& binding) {
      ++size;
      if (binding.op != Op::Call || binding.operands[0] != Atom::of(function.name)) {
        return;
      }
      ++own_calls;
      for (std::size_t place = 0; place < lifted.size(); ++place) {
        lifted[place] = lifted[place] && binding.operands.size() == lifted.size() + 1 &&
                        binding.operands[place + 1] == Atom::of(function.parameters[place]);
      }
    });
    return size <= kSmallLoop || uses.calls == own_calls + 1 ? lifted : std::vector<bool>();
  }

  ir::Program& program_;
  ir::Census census_;
  std::vector<bool> is_known_;                              // By variable.
  std::set<std::pair<Variable, std::size_t>> given_known_;  // Functions, each with a parameter.
};

}  // namespace

void lift_static_arguments(ir::Program& program) {
  ArgumentLifter lifter(program);
  ir::for_each_block(program.main, [&](Block& block) {
    std::ranges::for_each(block.bindings, [&](Binding& binding) { lifter.lift(binding); });
  });
}

}  // namespace fand::native
