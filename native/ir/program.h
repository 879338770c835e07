#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "checker/base/deep_stack.h"

// The intermediate form: untyped A-normal form. Every variable is bound once in a program.
//
//   atom    ::= variable | integer | text | global | code
//   block   ::= binding* atom
//   binding ::= variable = op(atom*)
//             | variable = fun(variable*) block
//             | variable = switch atom block+          the block that the integer picks
//             | rec binding+                           functions and tuples that see each other
//
// Closure conversion replaces `fun` and `call` by codes, tuples and `enter`.

namespace fand::ir {

using Variable = std::uint32_t;

enum class Op : std::uint8_t {
#define FAND_OP(identifier, name, traits) identifier,
#include "native/ir/ops.def"
};

enum Trait : std::uint8_t {
  kEffect = 1,  // It may print, fail, write or never end.
  kOnIntegers = 2,
  kGivesInteger = 4,
  kAllocates = 8,   // It makes an object of its operands.
  kInRuntime = 16,  // It is the function `fand_NAME`.
  kCollects = 32,   // That function allocates.
};

std::string_view name_of(Op op);
bool has(Op op, Trait trait);

struct Atom {
  enum class Kind : std::uint8_t { Integer, Variable, Text, Global, Code };

  Kind kind = Kind::Integer;
  std::int64_t number = 0;  // Unless it is an integer, an index into the program's table.

  static Atom integer(std::int64_t value) { return {Kind::Integer, value}; }
  static Atom of(Variable variable) { return {Kind::Variable, variable}; }

  [[nodiscard]] bool is_integer() const { return kind == Kind::Integer; }
  [[nodiscard]] bool is_variable() const { return kind == Kind::Variable; }
  [[nodiscard]] Variable variable() const { return static_cast<Variable>(number); }

  bool operator==(const Atom&) const = default;
};

struct Binding;

struct Block {
  std::vector<Binding> bindings;
  Atom result;

  // Puts the binding last, and gives its name.
  Atom add(Binding binding);
  // Goes on with `rest`, whose result becomes this block's.
  void continue_with(Block rest);

  // Whether this is the last binding, and its value is the block's.
  [[nodiscard]] bool ends_with(const Binding& binding) const;
};

struct Binding {
  Variable name = 0;
  Op op = Op::Tuple;
  std::vector<Atom> operands;
  std::vector<Variable> parameters;
  std::vector<Block> blocks;
  std::uint32_t width = 0;     // For a field: how many its tuple has, or 0 if that is not known.
  bool is_wrapper = false;     // A function that only calls another, and is to be inlined at once.
  bool takes_indices = false;  // A function that is a row-polymorphic value.

  [[nodiscard]] bool reads_known_field() const {
    return op == Op::Field && operands[0].is_variable() && operands[1].is_integer();
  }
  Block& body() { return blocks.front(); }
  [[nodiscard]] const Block& body() const { return blocks.front(); }
  // Of a recursive group.
  std::vector<Binding>& members() { return body().bindings; }
  [[nodiscard]] const std::vector<Binding>& members() const { return body().bindings; }
};

struct Code {
  Variable name = 0;
  Variable closure = 0;
  std::vector<Variable> parameters;
  Block body;
};

struct Program {
  static constexpr const char* kTemporary = "t";

  Block main;
  std::vector<std::string> spellings;  // Of the variables, for listings.
  std::vector<std::string> texts;
  std::vector<Code> codes;
  std::vector<std::vector<Atom>> globals;  // Tuples of constants, which are not in the heap.

  Variable fresh(std::string spelling = kTemporary);
  Variable fresh_like(Variable model) { return fresh(spellings[model]); }
  Atom text(std::string characters);
  // Spells the atom so in listings, if it is a variable that has no spelling of its own yet.
  void suggest_spelling(Atom atom, std::string_view spelling);

  // These add a binding with a new name to the block, and give that name.
  Atom bind(Block& block, Op op, std::vector<Atom> operands);
  Atom bind_field(Block& block, Atom tuple, Atom index, std::size_t width);
  Atom bind_switch(Block& block, Atom picked, std::vector<Block> arms);
};

Binding function(Variable name, std::vector<Variable> parameters, Block body);
Binding recursive(Variable name, std::vector<Binding> members);

// Whether the binding itself, its blocks aside, must run even if its value is not used.
bool has_effect(const Binding& binding);

// Arithmetic or a comparison. Empty for any other operation, and for a division by zero.
std::optional<std::int64_t> compute(Op op, std::int64_t left, std::int64_t right);

// Calls `visit` on each block, inner ones first.
template <typename AnyBlock, typename Visit>
void for_each_block(AnyBlock& block, const Visit& visit) {
  check_stack();
  for (auto& binding : block.bindings) {
    for (auto& inner : binding.blocks) {
      for_each_block(inner, visit);
    }
  }
  visit(block);
}

template <typename Visit>
void for_each_binding(const Block& block, const Visit& visit) {
  for_each_block(block, [&](const Block& each) {
    for (const Binding& binding : each.bindings) {
      visit(binding);
    }
  });
}

// Calls `visit` on each use of a variable in the binding, its blocks included.
template <typename Visit>
void for_each_use(const Binding& binding, const Visit& visit) {
  check_stack();
  for (const Atom operand : binding.operands) {
    if (operand.is_variable()) {
      visit(operand.variable());
    }
  }
  for (const Block& block : binding.blocks) {
    for (const Binding& inner : block.bindings) {
      for_each_use(inner, visit);
    }
    if (block.result.is_variable()) {
      visit(block.result.variable());
    }
  }
}

std::string listing(const Program& program);

}  // namespace fand::ir

// The passes and the back end speak of little else.
namespace fand::native {

using ir::Atom;
using ir::Binding;
using ir::Block;
using ir::Op;
using ir::Variable;

}  // namespace fand::native
