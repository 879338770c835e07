// Laying a tuple's fields out inside the tuple or sum that holds it. A record of F& is a tree of
// pairs, and so becomes one object. A field that nothing reads is left out.

#include <algorithm>
#include <map>
#include <unordered_map>
#include <utility>

#include "native/passes/flows.h"
#include "native/passes/passes.h"

namespace fand::native {
namespace {

using Part = Flows::Part;

// Decides which parts lie inside their wholes.
class Layouts {
 public:
  // Where a part starts in its whole. If it lies inside, it takes `words`.
  struct Place {
    std::int64_t offset = 0;
    std::int64_t words = 0;
    bool is_left_out = false;

    [[nodiscard]] bool is_inside() const { return words > 0; }
  };

  Layouts(const ir::Program& program, Flows& flows) : flows_(flows) {
    std::vector<bool> is_used_whole(program.spellings.size());
    const auto use = [&](Atom atom) {
      if (atom.is_variable()) {
        is_used_whole[atom.variable()] = true;
      }
    };
    ir::for_each_block(program.main, [&](const Block& block) {
      use(block.result);
      for (const Binding& binding : block.bindings) {
        if (binding.op != Op::Field && binding.op != Op::Tuple && binding.op != Op::Variant) {
          std::ranges::for_each(binding.operands, use);
        }
      }
    });
    ir::for_each_binding(program.main, [&](const Binding& binding) {
      const std::optional<Part> part = flows.part_read_by(binding);
      if (part && binding.operands[0].is_variable()) {
        bool& is_taken_out = reads_[{flows.of(binding.operands[0].variable()), *part}];
        is_taken_out = is_taken_out || is_used_whole[binding.name];
      }
    });
  }

  Place place_of(Flows::Id whole, Part part) {
    if (part.kind == Part::Kind::Payload) {
      return {0, words_inside(whole, part)};
    }
    const std::vector<Place>& places = layout_of(whole).places;
    return part.index >= 0 && part.index < std::ssize(places) ? places[part.index]
                                                              : Place{part.index};
  }

  // Of the class's tuples, once laid out. 0 unless they all have one width.
  std::int64_t width_of(Flows::Id whole) { return layout_of(whole).words; }

 private:
  static constexpr std::int64_t kMostWords = 1024;

  struct Layout {
    std::vector<Place> places;
    std::int64_t words = 0;
  };

  // A part that is taken out and used whole would have to be copied, so it stays apart.
  std::int64_t words_inside(Flows::Id whole, Part part) {
    const Flows::Id inner = flows_.part_of(whole, part);
    const auto read = reads_.find({whole, part});
    const bool is_taken_out = read != reads_.end() && read->second;
    return is_taken_out || flows_[inner].has_others ? 0 : width_of(inner);
  }

  // A class has no width while it is being laid out, so it never lies inside itself.
  const Layout& layout_of(Flows::Id whole) {
    const auto [entry, is_new] = layouts_.try_emplace(whole);
    if (!is_new || whole == Flows::kFixed || flows_[whole].widths.size() != 1) {
      return entry->second;
    }
    check_stack();
    Layout layout;
    const auto width = static_cast<std::int64_t>(*flows_[whole].widths.begin());
    for (std::int64_t index = 0; index < width; ++index) {
      const Part field{Part::Kind::Field, index};
      // A tuple keeps one field at least.
      if (!reads_.contains({whole, field}) && (layout.words > 0 || index + 1 < width)) {
        layout.places.push_back({.is_left_out = true});
        continue;
      }
      const std::int64_t words = words_inside(whole, field);
      layout.places.push_back({layout.words, layout.words + words <= kMostWords ? words : 0});
      layout.words += std::max<std::int64_t>(layout.places.back().words, 1);
    }
    return entry->second = std::move(layout);
  }

  Flows& flows_;
  // The parts that are read, each with whether it is then used whole.
  std::map<std::pair<Flows::Id, Part>, bool> reads_;
  std::map<Flows::Id, Layout> layouts_;
};

class Relayer {
 public:
  explicit Relayer(ir::Program& program)
      : program_(program), flows_(program), layouts_(program, flows_) {}

  void rewrite(Block& block) {
    check_stack();
    Block out;
    for (Binding& binding : block.bindings) {
      if (binding.op == Op::Recursive) {
        std::ranges::for_each(binding.members(), [&](Binding& each) { use_wholes(each, out); });
      } else if (binding.op == Op::Tuple || binding.op == Op::Variant) {
        spread_operands(binding, out);
      } else if (!flows_.part_read_by(binding) || !binding.operands[0].is_variable()) {
        use_wholes(binding, out);
      } else if (!redirect(binding)) {
        continue;
      }
      out.bindings.push_back(std::move(binding));
    }
    out.result = whole(block.result, out);
    block = std::move(out);
  }

 private:
  // The words of a tuple, as they lie in some object. Reading a part that lies inside gives one of
  // these, and binds no variable.
  struct Stretch {
    Op read = Op::Field;
    Atom object;
    std::int64_t object_width = 0;
    std::int64_t offset = 0;
    std::int64_t words = 0;

    [[nodiscard]] Binding word(Variable name, std::int64_t index) const {
      return {.name = name,
              .op = read,
              .operands = {object, Atom::integer(offset + index)},
              .width = static_cast<std::uint32_t>(object_width)};
    }
  };

  Stretch stretch_of(Variable tuple) {
    const auto found = stretches_.find(tuple);
    if (found != stretches_.end()) {
      return found->second;
    }
    const std::int64_t width = layouts_.width_of(flows_.of(tuple));
    return {Op::Field, Atom::of(tuple), width, 0, width};
  }

  std::vector<Atom> words_of(Variable tuple, Block& out) {
    if (const auto made = made_.find(tuple); made != made_.end()) {
      return made->second;
    }
    const Stretch stretch = stretch_of(tuple);
    std::vector<Atom> words(stretch.words);
    for (std::int64_t index = 0; index < stretch.words; ++index) {
      words[index] = out.add(stretch.word(program_.fresh(), index));
    }
    return words;
  }

  Atom whole(Atom atom, Block& out) {
    return atom.is_variable() && stretches_.contains(atom.variable())
               ? program_.bind(out, Op::Tuple, words_of(atom.variable(), out))
               : atom;
  }

  void use_wholes(Binding& binding, Block& out) {
    for (Atom& operand : binding.operands) {
      operand = whole(operand, out);
    }
    std::ranges::for_each(binding.blocks, [&](Block& block) { rewrite(block); });
  }

  void spread_operands(Binding& object, Block& out) {
    const std::vector<Atom> operands = std::exchange(object.operands, {});
    for (std::int64_t index = 0; index < std::ssize(operands); ++index) {
      const bool is_tag = object.op == Op::Variant && index == 0;
      const Part part = object.op == Op::Tuple ? Part{Part::Kind::Field, index}
                                               : Part{Part::Kind::Payload, operands[0].number};
      const Layouts::Place place =
          is_tag ? Layouts::Place() : layouts_.place_of(flows_.of(object.name), part);
      if (place.is_inside()) {
        std::ranges::copy(words_of(operands[index].variable(), out),
                          std::back_inserter(object.operands));
      } else if (!place.is_left_out) {
        object.operands.push_back(whole(operands[index], out));
      }
    }
    if (object.op == Op::Tuple) {
      made_[object.name] = object.operands;
    }
  }

  // False if the part lies inside, so that nothing is read yet.
  bool redirect(Binding& read) {
    const Variable source = read.operands[0].variable();
    const Layouts::Place place = layouts_.place_of(flows_.of(source), *flows_.part_read_by(read));
    Stretch stretch = read.op == Op::Payload && !stretches_.contains(source)
                          ? Stretch{Op::Payload, read.operands[0]}
                          : stretch_of(source);
    if (place.is_inside()) {
      stretch.offset += place.offset;
      stretch.words = place.words;
      stretches_[read.name] = stretch;
      return false;
    }
    if (stretch.object_width == 0 && stretch.read == Op::Field) {
      stretch.object_width = read.width;
    }
    read = stretch.word(read.name, place.offset);
    return true;
  }

  ir::Program& program_;
  Flows flows_;
  Layouts layouts_;
  std::unordered_map<Variable, Stretch> stretches_;
  std::unordered_map<Variable, std::vector<Atom>> made_;  // The words of each tuple that is made.
};

}  // namespace

void flatten_objects(ir::Program& program) {
  Relayer(program).rewrite(program.main);
}

}  // namespace fand::native
