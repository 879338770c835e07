// The intermediate form as text. Variables are numbered in the order that they appear.

#include <algorithm>
#include <unordered_map>

#include <fmt/format.h>

#include "checker/base/text.h"
#include "native/ir/program.h"

namespace fand::ir {
namespace {

class Listing {
 public:
  explicit Listing(const Program& program) : program_(program) {}

  std::string text() && {
    for (std::size_t index = 0; index < program_.globals.size(); ++index) {
      line(0, fmt::format("@{} = tuple({})", index, atoms(program_.globals[index])));
    }
    for (const Code& code : program_.codes) {
      const std::string head = name(code.name);
      const std::string closure = name(code.closure);
      line(0, fmt::format("code {}[{}]({})", head, closure, names(code.parameters)));
      block(code.body, 1);
    }
    block(program_.main, 0);
    text_.pop_back();
    return std::move(text_);
  }

 private:
  void line(std::size_t depth, std::string_view words) {
    constexpr std::size_t kDeepest = 40;
    text_.append(2 * std::min(depth, kDeepest), ' ').append(words).append("\n");
  }

  std::string name(Variable variable) {
    const auto number = numbers_.try_emplace(variable, numbers_.size() + 1).first->second;
    return fmt::format("{}.{}", program_.spellings[variable], number);
  }

  std::string atom(Atom each) {
    switch (each.kind) {
      case Atom::Kind::Variable:
        return name(each.variable());
      case Atom::Kind::Text:
        return quote(program_.texts[each.number]);
      case Atom::Kind::Global:
        return fmt::format("@{}", each.number);
      case Atom::Kind::Code:
        return "&" + name(program_.codes[each.number].name);
      default:
        return std::to_string(each.number);
    }
  }

  std::string atoms(const std::vector<Atom>& list) {
    std::string words;
    for (const Atom each : list) {
      words += (words.empty() ? "" : ", ") + atom(each);
    }
    return words;
  }

  std::string names(const std::vector<Variable>& variables) {
    std::vector<Atom> list(variables.size());
    std::ranges::transform(variables, list.begin(), Atom::of);
    return atoms(list);
  }

  void block(const Block& whole, std::size_t depth) {
    check_stack();
    for (const Binding& each : whole.bindings) {
      binding(each, depth);
    }
    line(depth, atom(whole.result));
  }

  void binding(const Binding& each, std::size_t depth) {
    if (each.op == Op::Recursive) {
      line(depth, "rec");
      for (const Binding& member : each.members()) {
        binding(member, depth + 1);
      }
      return;
    }
    const std::string head = name(each.name);
    line(depth,
         fmt::format("{} = {}({})", head, name_of(each.op),
                     each.op == Op::Function ? names(each.parameters) : atoms(each.operands)));
    for (std::size_t index = 0; index < each.blocks.size(); ++index) {
      if (each.op == Op::Switch) {
        line(depth, fmt::format("| {} ->", index));
      }
      block(each.blocks[index], depth + 1);
    }
  }

  const Program& program_;
  std::unordered_map<Variable, std::size_t> numbers_;
  std::string text_;
};

}  // namespace

std::string listing(const Program& program) {
  return Listing(program).text();
}

}  // namespace fand::ir
