#include <algorithm>
#include <unordered_map>

#include "checker/base/components.h"
#include "native/passes/passes.h"

namespace fand::native {
namespace {

// For each member of a recursive group, the places of those that it uses.
Digraph uses_among(const std::vector<Binding>& members) {
  std::unordered_map<Variable, std::size_t> places;
  for (std::size_t place = 0; place < members.size(); ++place) {
    places[members[place].name] = place;
  }
  Digraph uses(members.size());
  for (std::size_t place = 0; place < members.size(); ++place) {
    ir::for_each_use(members[place], [&](Variable used) {
      if (const auto member = places.find(used); member != places.end()) {
        uses[place].push_back(member->second);
      }
    });
  }
  return uses;
}

// It goes backwards, so every use of a variable is seen before its binding.
class Pruner {
 public:
  explicit Pruner(ir::Program& program) : program_(program), used_(program.spellings.size()) {}

  void prune(Block& block) {
    check_stack();
    use(block.result);
    std::vector<Binding> kept;
    for (auto binding = block.bindings.rbegin(); binding != block.bindings.rend(); ++binding) {
      if (binding->op == Op::Recursive) {
        keep_members(binding->members(), kept);
      } else if (is_needed(*binding)) {
        kept.push_back(std::move(*binding));
      }
    }
    std::ranges::reverse(kept);
    block.bindings = std::move(kept);
  }

 private:
  void use(Atom atom) {
    if (atom.is_variable()) {
      used_[atom.variable()] = true;
    }
  }

  // If so, it is pruned inside, and its uses count.
  bool is_needed(Binding& binding) {
    const bool is_used = used_[binding.name];
    if (!is_used && binding.op != Op::Switch && !ir::has_effect(binding)) {
      return false;
    }
    bool is_idle = !is_used && binding.op == Op::Switch;
    for (Block& block : binding.blocks) {
      block.result = is_used ? block.result : Atom();
      prune(block);
      is_idle = is_idle && block.bindings.empty();
    }
    if (!is_idle) {
      std::ranges::for_each(binding.operands, [&](Atom operand) { use(operand); });
    }
    return !is_idle;
  }

  void keep_members(std::vector<Binding>& members, std::vector<Binding>& kept) {
    const Digraph uses = uses_among(members);
    const std::vector<std::vector<std::size_t>> components = strong_components(uses);
    for (auto component = components.rbegin(); component != components.rend(); ++component) {
      if (std::ranges::none_of(*component,
                               [&](std::size_t place) { return used_[members[place].name]; })) {
        continue;
      }
      std::vector<Binding> group;
      for (const std::size_t place : *component) {
        used_[members[place].name] = true;
        is_needed(members[place]);
        group.push_back(std::move(members[place]));
      }
      const std::size_t first = component->front();
      const bool is_recursive = group.size() > 1 || std::ranges::count(uses[first], first) > 0;
      kept.push_back(is_recursive ? ir::recursive(program_.fresh(), std::move(group))
                                  : std::move(group.front()));
    }
  }

  ir::Program& program_;
  std::vector<bool> used_;  // By variable.
};

}  // namespace

void prune(ir::Program& program) {
  Pruner(program).prune(program.main);
}

}  // namespace fand::native
