// Updating one field of a wide record reads all the others, and writes them again. One copy of the
// whole is faster to run, and far less code.

#include <algorithm>
#include <unordered_map>

#include "native/passes/passes.h"

namespace fand::native {
namespace {

class UpdateFinder {
 public:
  explicit UpdateFinder(std::size_t wide) : wide_(wide) {}

  // The members of a recursive group are made together, so they stay as they are.
  void rewrite(Block& block) {
    check_stack();
    for (Binding& binding : block.bindings) {
      if (binding.reads_known_field() && binding.width >= wide_) {
        reads_[binding.name] = {binding.operands[0].variable(), binding.operands[1].number,
                                binding.width};
      } else if (binding.op == Op::Tuple && binding.operands.size() >= wide_) {
        rewrite_tuple(binding);
      } else if (binding.op == Op::Recursive) {
        std::ranges::for_each(binding.members(), [&](Binding& member) { rewrite_inside(member); });
      } else {
        rewrite_inside(binding);
      }
    }
  }

 private:
  struct Read {
    Variable tuple = 0;
    std::int64_t index = 0;
    std::size_t width = 0;
  };

  // A function that captured the original, and not just some fields, would keep the others alive.
  void rewrite_inside(Binding& binding) {
    if (binding.op == Op::Function) {
      UpdateFinder(wide_).rewrite(binding.body());
    } else {
      std::ranges::for_each(binding.blocks, [&](Block& block) { rewrite(block); });
    }
  }

  // The tuple of the same width from which this field comes, and stays in its place.
  [[nodiscard]] std::optional<Variable> source_of(const Binding& tuple, std::int64_t index) const {
    const Atom field = tuple.operands[index];
    const auto read = field.is_variable() ? reads_.find(field.variable()) : reads_.end();
    const bool stays = read != reads_.end() && read->second.index == index &&
                       read->second.width == tuple.operands.size();
    return stays ? std::optional(read->second.tuple) : std::nullopt;
  }

  void rewrite_tuple(Binding& tuple) const {
    const std::int64_t width = std::ssize(tuple.operands);
    std::unordered_map<Variable, std::int64_t> kept;
    std::optional<Variable> original;
    for (std::int64_t index = 0; index < width; ++index) {
      if (const auto source = source_of(tuple, index); source && 2 * ++kept[*source] >= width) {
        original = source;
      }
    }
    if (!original) {
      return;
    }
    std::vector<Atom> operands{Atom::of(*original), Atom::integer(width)};
    for (std::int64_t index = 0; index < width; ++index) {
      if (source_of(tuple, index) != original) {
        operands.insert(operands.end(), {Atom::integer(index), tuple.operands[index]});
      }
    }
    tuple.op = Op::Update;
    tuple.operands = std::move(operands);
  }

  std::size_t wide_;
  std::unordered_map<Variable, Read> reads_;
};

}  // namespace

void find_updates(ir::Program& program, std::size_t wide) {
  UpdateFinder(wide).rewrite(program.main);
}

}  // namespace fand::native
