#pragma once

#include <cstdint>
#include <vector>

#include "checker/plan/calculus.h"

namespace fand {

// The constructors of `systemf`, for code that takes elaborated terms apart.
enum class TargetForm : std::uint8_t {
  Unknown,
  // clang-format off
  // Terms.
  Var, Unit, Lam, App, BLam, TApp, Pair, First, Second, Int, True, False, Char, String,
  Let, LetRec, If, Show, Print, Fail, Operation,
  // Operators.
  Plus, Minus, Times, Divide, Remainder, Append, Less, AtMost, Greater, AtLeast, Equal, Unequal,
  // Types.
  UnitType, FunType, ForallType, IntType, BoolType, CharType, StringType, PairType,
  // clang-format on
};

class TargetSyntax {
 public:
  explicit TargetSyntax(const Grammar& grammar);

  [[nodiscard]] TargetForm form(Term term) const { return forms_[term->constructor]; }
  [[nodiscard]] ConstructorId constructor(TargetForm form) const;
  // Whether the grammar has every form.
  [[nodiscard]] bool is_complete() const;
  [[nodiscard]] bool is_empty() const;

 private:
  std::vector<TargetForm> forms_;
};

// Whether the calculus runs its programs as `systemf` terms, with that calculus's grammar and
// evaluation rules unchanged. Only then may anything but its own rules run them.
bool has_standard_target(const Calculus& calculus);

// The typing judgment of such a target, if its rules are unchanged too. Only what they accept is
// safe to run as machine code.
std::optional<JudgmentId> standard_typing(const Calculus& calculus);

// Whether it has such a target, or is `exists` with its rules unchanged.
bool has_typed_target(const Calculus& calculus);

// Whether it runs terms of `exists`, by that calculus's rules.
bool has_standard_exists(const Calculus& calculus);

// Whether its programs are checked by the typing judgment of the target, changed or not.
bool checks_target_terms(const Calculus& calculus);

}  // namespace fand
