#include "native/backend/liveness.h"

#include <algorithm>

namespace fand::native {

Liveness::Liveness(const Block& body) {
  number(body);
}

void Liveness::use(Atom atom) {
  if (atom.is_variable()) {
    uses_[atom.variable()].push_back(positions_);
  }
}

void Liveness::number(const Block& block) {
  check_stack();
  const std::size_t block_begin = positions_;
  for (const Binding& binding : block.bindings) {
    const std::size_t begin = positions_;
    for (const Atom operand : binding.operands) {
      use(operand);
      if (operand.is_variable() && ir::has(binding.op, ir::kOnIntegers)) {
        integers_.insert(operand.variable());
      }
    }
    if (ir::has(binding.op, ir::kGivesInteger)) {
      integers_.insert(binding.name);
    }
    ++positions_;
    for (const Block& inner : binding.blocks) {
      number(inner);
    }
    extents_[&binding] = {begin, positions_};
  }
  use(block.result);
  extents_[&block] = {block_begin, ++positions_};
}

void Liveness::enter(const Binding& choice, const Block& arm) {
  now_ = extents_.at(&arm).begin;
  skipped_.push_back({extents_.at(&arm).end, extents_.at(&choice).end});
}

bool Liveness::is_live(Variable variable) const {
  const auto found = uses_.find(variable);
  if (found == uses_.end()) {
    return false;
  }
  const std::vector<std::size_t>& uses = found->second;
  auto use = std::ranges::lower_bound(uses, now_);
  for (auto skipped = skipped_.rbegin();
       use != uses.end() && skipped != skipped_.rend() && *use >= skipped->begin; ++skipped) {
    use = std::lower_bound(use, uses.end(), skipped->end);
  }
  return use != uses.end();
}

}  // namespace fand::native
