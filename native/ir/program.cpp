#include "native/ir/program.h"

#include <algorithm>
#include <array>
#include <iterator>

#include "checker/base/arithmetic.h"

namespace fand::ir {
namespace {

struct OpInfo {
  std::string_view name;
  int traits = 0;
};

constexpr std::array kOps{
#define FAND_OP(identifier, name, traits) OpInfo{name, traits},
#include "native/ir/ops.def"
};

}  // namespace

std::string_view name_of(Op op) {
  return kOps[static_cast<std::size_t>(op)].name;
}

bool has(Op op, Trait trait) {
  return (kOps[static_cast<std::size_t>(op)].traits & trait) != 0;
}

Atom Block::add(Binding binding) {
  return Atom::of(bindings.emplace_back(std::move(binding)).name);
}

void Block::continue_with(Block rest) {
  std::ranges::move(rest.bindings, std::back_inserter(bindings));
  result = rest.result;
}

bool Block::ends_with(const Binding& binding) const {
  return &binding == &bindings.back() && result == Atom::of(binding.name);
}

Variable Program::fresh(std::string spelling) {
  spellings.push_back(std::move(spelling));
  return static_cast<Variable>(spellings.size() - 1);
}

Atom Program::text(std::string characters) {
  texts.push_back(std::move(characters));
  return {Atom::Kind::Text, static_cast<std::int64_t>(texts.size() - 1)};
}

void Program::suggest_spelling(Atom atom, std::string_view spelling) {
  if (atom.is_variable() && spellings[atom.variable()] == kTemporary) {
    spellings[atom.variable()] = spelling;
  }
}

Atom Program::bind(Block& block, Op op, std::vector<Atom> operands) {
  return block.add({fresh(), op, std::move(operands)});
}

Atom Program::bind_field(Block& block, Atom tuple, Atom index, std::size_t width) {
  return block.add({.name = fresh(),
                    .op = Op::Field,
                    .operands = {tuple, index},
                    .width = static_cast<std::uint32_t>(width)});
}

Atom Program::bind_switch(Block& block, Atom picked, std::vector<Block> arms) {
  return block.add(
      {.name = fresh(), .op = Op::Switch, .operands = {picked}, .blocks = std::move(arms)});
}

Binding function(Variable name, std::vector<Variable> parameters, Block body) {
  Binding binding{name, Op::Function, {}, std::move(parameters)};
  binding.blocks.push_back(std::move(body));
  return binding;
}

Binding recursive(Variable name, std::vector<Binding> members) {
  Binding binding{name, Op::Recursive};
  binding.blocks.push_back({std::move(members), {}});
  return binding;
}

bool has_effect(const Binding& binding) {
  if (binding.op == Op::Divide || binding.op == Op::Remainder) {
    return !binding.operands[1].is_integer() || binding.operands[1].number == 0;
  }
  return has(binding.op, kEffect);
}

std::optional<std::int64_t> compute(Op op, std::int64_t left, std::int64_t right) {
  switch (op) {
    case Op::Add:
      return wrapping_add(left, right);
    case Op::Subtract:
      return wrapping_subtract(left, right);
    case Op::Multiply:
      return wrapping_multiply(left, right);
    case Op::Divide:
      return right == 0 ? std::nullopt : std::optional(wrapping_divide(left, right));
    case Op::Remainder:
      return right == 0 ? std::nullopt : std::optional(left % right);
    case Op::Less:
      return left < right;
    case Op::AtMost:
      return left <= right;
    case Op::Equal:
      return left == right;
    default:
      return std::nullopt;
  }
}

}  // namespace fand::ir
