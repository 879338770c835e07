// A coercion that only reorders a tuple's fields copies it from one class of values to another.
// If the two classes keep their fields in matching order, the copy is the tuple itself. A function
// that was wrapped only to reorder what it takes or gives is then the function itself.

#include <algorithm>
#include <map>
#include <unordered_map>

#include "native/passes/flows.h"
#include "native/passes/passes.h"

namespace fand::native {
namespace {

// For each field, another's index.
using Order = std::vector<std::size_t>;

class Aligner {
 public:
  explicit Aligner(ir::Program& program) : program_(program), flows_(program) {
    ir::for_each_binding(program.main, [&](const Binding& binding) {
      if (binding.reads_known_field()) {
        reads_[binding.name] = &binding;
      }
    });
    ir::for_each_binding(program.main, [&](const Binding& binding) {
      if (binding.op == Op::Tuple && !binding.operands.empty()) {
        link_if_copy(binding);
      }
    });
  }

  // Classes that cannot change come first, so that the others follow them.
  bool align() {
    for (const bool movable : {false, true}) {
      for (const auto& [id, links] : links_) {
        if (can_move(id) == movable && !places_.contains(id)) {
          spread_from(id);
        }
      }
    }
    std::erase_if(places_, [](const auto& entry) { return std::ranges::is_sorted(entry.second); });
    ir::for_each_block(program_.main, [&](Block& block) {
      std::ranges::for_each(block.bindings, [&](Binding& binding) { rewrite(binding); });
    });
    return !places_.empty();
  }

 private:
  // Field `index` of the other class is a copy of field `counterparts[index]` of this one, or the
  // reverse.
  struct Link {
    Flows::Id other = 0;
    Order counterparts;
  };

  [[nodiscard]] bool can_move(Flows::Id id) const {
    return id != Flows::kFixed && flows_[id].widths.size() == 1;
  }

  [[nodiscard]] const Binding* read_for(Atom atom) const {
    const auto found = atom.is_variable() ? reads_.find(atom.variable()) : reads_.end();
    return found == reads_.end() ? nullptr : found->second;
  }

  void link_if_copy(const Binding& tuple) {
    const std::size_t width = tuple.operands.size();
    const Binding* first = read_for(tuple.operands[0]);
    Order sources(width);
    Order targets(width, width);
    for (std::size_t index = 0; index < width; ++index) {
      const Binding* read = read_for(tuple.operands[index]);
      if (read == nullptr || read->operands[0] != first->operands[0] || read->width != width) {
        return;
      }
      sources[index] = static_cast<std::size_t>(read->operands[1].number);
      if (sources[index] >= width || targets[sources[index]] != width) {
        return;
      }
      targets[sources[index]] = index;
    }
    const Flows::Id source = flows_.of(first->operands[0].variable());
    const Flows::Id target = flows_.of(tuple.name);
    if (!can_move(source) || flows_[source].widths.contains(width)) {
      links_[source].push_back({target, std::move(sources)});
      links_[target].push_back({source, std::move(targets)});
    }
  }

  // The first class keeps its order. Where two links disagree, the first to arrive wins.
  void spread_from(Flows::Id first) {
    places_[first] = {};
    for (std::vector pending{first}; !pending.empty();) {
      const Flows::Id id = pending.back();
      pending.pop_back();
      const Order& own = places_[id];
      for (const Link& link : links_[id]) {
        if (!can_move(link.other) || places_.contains(link.other)) {
          continue;
        }
        Order& places = places_[link.other] = link.counterparts;
        for (std::size_t& place : places) {
          place = own.empty() ? place : own[place];
        }
        pending.push_back(link.other);
      }
    }
  }

  void rewrite(Binding& binding) {
    if (binding.op == Op::Tuple) {
      if (const auto moved = places_.find(flows_.of(binding.name)); moved != places_.end()) {
        const std::vector<Atom> fields = binding.operands;
        for (std::size_t index = 0; index < fields.size(); ++index) {
          binding.operands[moved->second[index]] = fields[index];
        }
      }
    } else if (binding.reads_known_field()) {
      const auto moved = places_.find(flows_.of(binding.operands[0].variable()));
      const auto index = static_cast<std::size_t>(binding.operands[1].number);
      if (moved != places_.end() && index < moved->second.size()) {
        binding.operands[1] = Atom::integer(static_cast<std::int64_t>(moved->second[index]));
      }
    }
  }

  ir::Program& program_;
  Flows flows_;
  std::unordered_map<Variable, const Binding*> reads_;
  std::map<Flows::Id, std::vector<Link>> links_;
  std::map<Flows::Id, Order> places_;  // Where each field goes. Empty if they all stay.
};

}  // namespace

bool align_fields(ir::Program& program) {
  return Aligner(program).align();
}

}  // namespace fand::native
