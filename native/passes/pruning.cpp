#include <algorithm>
#include <unordered_map>

#include "native/passes/passes.h"

namespace fand::native {
namespace {

// The members of a recursive group, in strongly connected components (Tarjan's algorithm). A
// component comes after those that it uses.
class Components {
 public:
  struct Component {
    std::vector<std::size_t> members;
    bool is_recursive = false;
  };

  explicit Components(const std::vector<Binding>& members) : nodes_(members.size()) {
    std::unordered_map<Variable, std::size_t> places;
    for (std::size_t place = 0; place < members.size(); ++place) {
      places[members[place].name] = place;
    }
    for (std::size_t place = 0; place < members.size(); ++place) {
      ir::for_each_use(members[place], [&](Variable used) {
        if (const auto member = places.find(used); member != places.end()) {
          nodes_[place].uses.push_back(member->second);
        }
      });
    }
    for (std::size_t place = 0; place < members.size(); ++place) {
      visit(place);
    }
  }

  std::vector<Component> found;

 private:
  struct Node {
    std::vector<std::size_t> uses;
    std::size_t earliest = 0;  // The earliest visit that it leads back to; 0 before its own.
  };

  static constexpr std::size_t kDone = SIZE_MAX;

  std::size_t visit(std::size_t place) {
    Node& node = nodes_[place];
    if (node.earliest != 0) {
      return node.earliest;
    }
    check_stack();
    const std::size_t own = node.earliest = ++visits_;
    const auto start = static_cast<std::ptrdiff_t>(open_.size());
    open_.push_back(place);
    for (const std::size_t used : node.uses) {
      const std::size_t reached = visit(used);
      node.earliest = std::min(node.earliest, reached);
    }
    if (node.earliest == own) {
      Component& component = found.emplace_back(Component{{open_.begin() + start, open_.end()}});
      open_.resize(start);
      component.is_recursive =
          component.members.size() > 1 || std::ranges::count(node.uses, place) > 0;
      for (const std::size_t member : component.members) {
        nodes_[member].earliest = kDone;
      }
    }
    return node.earliest;
  }

  std::vector<Node> nodes_;
  std::vector<std::size_t> open_;
  std::size_t visits_ = 0;
};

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
    const std::vector<Components::Component> components = Components(members).found;
    for (auto component = components.rbegin(); component != components.rend(); ++component) {
      if (std::ranges::none_of(component->members,
                               [&](std::size_t place) { return used_[members[place].name]; })) {
        continue;
      }
      std::vector<Binding> group;
      for (const std::size_t place : component->members) {
        used_[members[place].name] = true;
        is_needed(members[place]);
        group.push_back(std::move(members[place]));
      }
      kept.push_back(component->is_recursive ? ir::recursive(program_.fresh(), std::move(group))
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
