#pragma once

#include "native/ir/program.h"

namespace fand::native {

// The arithmetic and comparisons that the languages have in common, under the same names.
// `equality` is the operation that compares two of the operands.
template <typename Form>
ir::Atom lower_operator(ir::Program& program, ir::Block& block, Form form, ir::Atom left,
                        ir::Atom right, ir::Op equality = ir::Op::Equal) {
  using ir::Op;
  const auto apply = [&](Op op, ir::Atom first, ir::Atom second) {
    return program.bind(block, op, {first, second});
  };
  switch (form) {
    case Form::Plus:
      return apply(Op::Add, left, right);
    case Form::Minus:
      return apply(Op::Subtract, left, right);
    case Form::Times:
      return apply(Op::Multiply, left, right);
    case Form::Divide:
      return apply(Op::Divide, left, right);
    case Form::Remainder:
      return apply(Op::Remainder, left, right);
    case Form::Less:
      return apply(Op::Less, left, right);
    case Form::AtMost:
      return apply(Op::AtMost, left, right);
    case Form::Greater:
      return apply(Op::Less, right, left);
    case Form::AtLeast:
      return apply(Op::AtMost, right, left);
    case Form::Equal:
      return apply(equality, left, right);
    default:
      return apply(Op::Equal, apply(equality, left, right), ir::Atom::integer(0));
  }
}

}  // namespace fand::native
