#include <algorithm>
#include <utility>

#include "native/ir/census.h"
#include "native/passes/passes.h"

namespace fand::native {
namespace {

bool always_gives_the_same(const Binding& function, const ir::Census& census) {
  const auto is_unused = [&](Variable parameter) { return census.uses[parameter].all == 0; };
  const auto only_defines = [](const Binding& binding) {
    return binding.op == Op::Function || binding.op == Op::Tuple;
  };
  return function.op == Op::Function && !function.is_wrapper &&
         census.uses[function.name].all == census.uses[function.name].calls &&
         std::ranges::all_of(function.parameters, is_unused) &&
         std::ranges::all_of(function.body().bindings, only_defines);
}

}  // namespace

void share_constant_results(ir::Program& program) {
  const ir::Census census(program);
  ir::for_each_block(program.main, [&](Block& block) {
    for (Binding& binding : std::exchange(block.bindings, {})) {
      if (always_gives_the_same(binding, census)) {
        std::ranges::move(binding.body().bindings, std::back_inserter(block.bindings));
        binding.body().bindings.clear();
        binding.is_wrapper = true;
      }
      block.bindings.push_back(std::move(binding));
    }
  });
}

}  // namespace fand::native
