#pragma once

#include "checker/logic/formulas.h"

// Proofs as the search finds them. Nothing rests on them until Coq has checked them.

namespace fand::deduction {

using logic::Block;
using logic::Clause;
using logic::Expr;
using logic::Exprs;
using logic::Fact;

struct Step;
using Script = std::vector<Step>;

// Why a fact holds, given the hypotheses.
struct Evidence {
  enum class Kind : std::uint8_t {
    Hypothesis,  // Number `index`, at the `names`, and applied to the terms and the parts.
    Rule,        // Number `rule` of the relation `index`, applied to the same.
    Lemma,       // Number `index`, applied to the same.
    Reflexivity,
    Symmetry,     // Of parts[0].
    Witnesses,    // For a block: the terms, and a part for each fact.
    Alternative,  // Number `index` of `rule` many.
    Every,        // parts[0], for the `names` from the bound terms[0] on.
    Refutation,   // The script takes the block apart, and comes to a contradiction.
  };

  Kind kind = Kind::Reflexivity;
  std::size_t index = 0;
  std::size_t rule = 0;
  Exprs names;
  Exprs terms;
  std::vector<Evidence> parts;
  Script script;
};

// What a step brings, in one of the cases that it leaves.
struct Arm {
  Exprs variables;
  std::vector<std::size_t> hypotheses;
  Script script;  // Empty if it is the only arm: the steps then go on after it.
};

struct Step {
  enum class Kind : std::uint8_t {
    Introduce,  // The premises of the goal.
    Assume,     // The block that the goal denies.
    Obtain,     // What the evidence gives.
    Rewrite,   // The `hypotheses` are equations. The facts follow, and the first `defined` remove a
               // variable.
    Clash,     // facts[0] follows from the equations, and is false.
    Invert,    // hypotheses[0] is facts[0], and so comes from one of the `rules`.
    Split,     // hypotheses[0] is a disjunction.
    Destruct,  // `variable` has some constructor.
    Decide,    // facts[0] holds, or does not.
    Conclude,  // The evidence is for the goal.
    Absurd,    // The evidence is for falsehood.
  };

  Kind kind = Kind::Conclude;
  std::vector<std::size_t> hypotheses;
  std::vector<Fact> facts;
  std::vector<Arm> arms;
  std::size_t defined = 0;
  std::vector<std::size_t> rules;
  Expr variable;
  std::vector<Evidence> evidence;  // One or none.
};

// Something that has been proved, and may be used.
struct Lemma {
  enum class Use : std::uint8_t {
    Backwards,  // To reach a goal.
    Forwards,   // Whenever its premises are at hand.
    Both,
  };

  Clause statement;
  Use use = Use::Both;
  std::string module;  // That has it under the statement's name. Empty for one of the search's own.
};

}  // namespace fand::deduction
