#include "native/backend/survey.h"

#include <algorithm>

namespace fand::native {
namespace {

bool collects_by_itself(const Binding& binding) {
  return ir::has(binding.op, ir::kAllocates) || ir::has(binding.op, ir::kCollects) ||
         binding.op == Op::Update ||
         (binding.op == Op::Enter && binding.operands[0].kind != Atom::Kind::Code);
}

std::size_t bindings_in(const Block& body) {
  std::size_t count = 1;  // For the result.
  ir::for_each_block(body, [&](const Block& block) { count += block.bindings.size(); });
  return count;
}

}  // namespace

Survey::Survey(const ir::Program& whole, const Options& options)
    : program(whole), optimises(options.optimises), unit_of_(whole.codes.size()) {
  find_collections();
  divide(options.unit_size);
}

void Survey::find_collections() {
  std::vector<std::vector<std::size_t>> callers(program.codes.size());
  std::vector<std::size_t> pending;
  for (std::size_t code = 0; code < program.codes.size(); ++code) {
    ir::for_each_binding(program.codes[code].body, [&](const Binding& binding) {
      if (collects_by_itself(binding)) {
        pending.push_back(code);
      } else if (binding.op == Op::Enter) {
        callers[binding.operands[0].number].push_back(code);
      }
    });
  }
  std::vector<bool> code_collects(program.codes.size());
  while (!pending.empty()) {
    const std::size_t code = pending.back();
    pending.pop_back();
    if (!code_collects[code]) {
      code_collects[code] = true;
      pending.insert(pending.end(), callers[code].begin(), callers[code].end());
    }
  }
  const auto block_collects = [&](const Block& block) {
    return std::ranges::any_of(block.bindings, [&](const Binding& each) { return collects(each); });
  };
  const auto mark = [&](const Binding& binding) {
    if (collects_by_itself(binding) || std::ranges::any_of(binding.blocks, block_collects) ||
        (binding.op == Op::Enter && code_collects[binding.operands[0].number])) {
      collecting_.insert(&binding);
    }
  };
  ir::for_each_binding(program.main, mark);
  for (const ir::Code& code : program.codes) {
    ir::for_each_binding(code.body, mark);
  }
}

// `main` runs once and has no loop, so when it has a unit to itself that is not optimised.
void Survey::divide(std::size_t unit_size) {
  std::vector<std::size_t> sizes;
  std::size_t total = bindings_in(program.main);
  for (const ir::Code& code : program.codes) {
    total += sizes.emplace_back(bindings_in(code.body));
  }
  const bool is_small = total <= 2 * unit_size;
  units_.push_back({.optimises = optimises && is_small});
  std::size_t open = 0;
  std::size_t room = is_small ? total : 0;
  for (std::size_t code = 0; code < sizes.size(); ++code) {
    if (!is_small && sizes[code] > kTooLargeToOptimise) {
      unit_of_[code] = units_.size();
      units_.push_back({.codes = {code}});
      continue;
    }
    if (room == 0) {
      open = units_.size();
      room = unit_size;
      units_.push_back({.optimises = optimises});
    }
    room -= std::min(room, sizes[code]);
    unit_of_[code] = open;
    units_[open].codes.push_back(code);
  }
}

}  // namespace fand::native
