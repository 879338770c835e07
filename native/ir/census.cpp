#include "native/ir/census.h"

namespace fand::ir {

Census::Census(const Program& program) : uses(program.spellings.size()) {
  const auto count = [&](Atom atom) {
    if (atom.is_variable()) {
      ++uses[atom.variable()].all;
    }
  };
  for_each_block(program.main, [&](const Block& block) {
    bindings += block.bindings.size();
    count(block.result);
    for (const Binding& binding : block.bindings) {
      for (const Atom operand : binding.operands) {
        count(operand);
      }
      if (binding.op == Op::Call && binding.operands[0].is_variable()) {
        ++uses[binding.operands[0].variable()].calls;
      }
      if (binding.is_wrapper) {
        for_each_use(binding, [&](Variable used) { uses[used].by_wrapper = true; });
      }
    }
  });
}

}  // namespace fand::ir
