// A polymorphic function joins the flows of all its callers, and a record that goes through it
// beside values of other shapes then stays a tree. A copy for each caller keeps them apart.

#include <algorithm>
#include <set>
#include <span>
#include <unordered_map>
#include <utility>

#include "native/passes/flows.h"
#include "native/passes/passes.h"

namespace fand::native {
namespace {

// Calls `visit` on each variable that the binding or its blocks bind.
template <typename AnyBinding, typename Visit>
void for_each_definition(AnyBinding& binding, const Visit& visit) {
  check_stack();
  visit(binding.name);
  std::ranges::for_each(binding.parameters, visit);
  for (auto& block : binding.blocks) {
    for (auto& inner : block.bindings) {
      for_each_definition(inner, visit);
    }
  }
}

// The classes that lie on a long path of field reads, and cannot lie inside the tuples before them.
std::set<Flows::Id> mixed_classes_on_paths(const ir::Program& program, Flows& flows) {
  constexpr std::size_t kLongPath = 3;
  std::unordered_map<Variable, Variable> sources;
  ir::for_each_binding(program.main, [&](const Binding& read) {
    if (read.reads_known_field()) {
      sources[read.name] = read.operands[0].variable();
    }
  });
  std::set<Flows::Id> mixed;
  for (const auto& [field, source] : sources) {
    std::vector<Flows::Id> path;
    for (auto read = sources.find(source); read != sources.end() && path.size() + 1 < kLongPath;
         read = sources.find(read->second)) {
      path.push_back(flows.of(read->first));
    }
    if (path.size() + 1 == kLongPath) {
      std::ranges::copy_if(path, std::inserter(mixed, mixed.end()),
                           [&](Flows::Id id) { return flows[id].has_others; });
    }
  }
  return mixed;
}

// It goes backwards, so a function's callers, and the copies of those, are met before it is.
class CallerSeparator {
 public:
  CallerSeparator(ir::Program& program, std::vector<bool> is_mixed)
      : program_(program), is_mixed_(std::move(is_mixed)) {}

  void separate(Block& block) {
    check_stack();
    note_use(block.result);
    std::vector<Binding> reversed;
    for (auto binding = block.bindings.rbegin(); binding != block.bindings.rend(); ++binding) {
      std::vector<Binding> versions = copies_of(*binding);
      versions.push_back(std::move(*binding));
      for (Binding& version : versions) {
        std::ranges::for_each(version.operands, [&](Atom& operand) { note_use(operand); });
        if (version.op == Op::Recursive) {
          separate_inside(version.members());
        } else {
          std::ranges::for_each(version.blocks, [&](Block& inner) { separate(inner); });
        }
        reversed.push_back(std::move(version));
      }
    }
    std::ranges::reverse(reversed);
    block.bindings = std::move(reversed);
  }

 private:
  static constexpr std::size_t kRoom = 20'000;  // Variables that all the copies may bind.

  void note_use(Atom& atom) {
    if (atom.is_variable()) {
      uses_[atom.variable()].push_back(&atom);
    }
  }

  // The members of a group are copied together or not at all.
  void separate_inside(std::vector<Binding>& members) {
    for (Binding& member : members) {
      std::ranges::for_each(member.operands, [&](Atom& operand) { note_use(operand); });
      std::ranges::for_each(member.blocks, [&](Block& inner) { separate(inner); });
    }
  }

  // Those after the binding, if it defines functions alone.
  std::vector<Atom*> uses_of_functions(const Binding& binding) {
    std::vector<Atom*> uses;
    for (const Binding& function :
         binding.op == Op::Recursive ? std::span(binding.members()) : std::span(&binding, 1)) {
      if (function.op != Op::Function) {
        return {};
      }
      std::ranges::copy(uses_[function.name], std::back_inserter(uses));
    }
    return uses;
  }

  // One for each use but the first, which is then a use of that copy.
  std::vector<Binding> copies_of(const Binding& binding) {
    const std::vector<Atom*> uses = uses_of_functions(binding);
    std::vector<Binding> copies;
    if (uses.size() < 2) {
      return copies;
    }
    std::size_t size = 0;
    bool meets_mixed = false;
    for_each_definition(binding, [&](Variable variable) {
      ++size;
      meets_mixed = meets_mixed || is_mixed_[variable];
    });
    if (!meets_mixed || size * (uses.size() - 1) > room_) {
      return copies;
    }
    room_ -= size * (uses.size() - 1);
    for (Atom* use : std::span(uses).subspan(1)) {
      rename(copies.emplace_back(binding), *use);
    }
    return copies;
  }

  void rename(Binding& copy, Atom& use) {
    std::unordered_map<Variable, Variable> names;
    for_each_definition(copy, [&](Variable& variable) {
      const Variable old = std::exchange(variable, program_.fresh_like(variable));
      names[old] = variable;
      is_mixed_.push_back(is_mixed_[old]);
    });
    const auto follow = [&](Atom& atom) {
      if (atom.is_variable() && names.contains(atom.variable())) {
        atom = Atom::of(names[atom.variable()]);
      }
    };
    ir::for_each_block(copy.body(), [&](Block& block) {
      follow(block.result);
      for (Binding& binding : block.bindings) {
        std::ranges::for_each(binding.operands, follow);
      }
    });
    follow(use);
  }

  ir::Program& program_;
  std::vector<bool> is_mixed_;  // By variable.
  // Moving a binding leaves its operands and its blocks where they are.
  std::unordered_map<Variable, std::vector<Atom*>> uses_;
  std::size_t room_ = kRoom;
};

}  // namespace

void separate_callers(ir::Program& program) {
  Flows flows(program);
  const std::set<Flows::Id> mixed = mixed_classes_on_paths(program, flows);
  if (mixed.empty()) {
    return;
  }
  std::vector<bool> is_mixed(program.spellings.size());
  for (Variable variable = 0; variable < is_mixed.size(); ++variable) {
    is_mixed[variable] = mixed.contains(flows.of(variable));
  }
  CallerSeparator(program, std::move(is_mixed)).separate(program.main);
}

}  // namespace fand::native
