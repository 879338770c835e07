#pragma once

#include "oracle/solver/theory.h"

namespace fand {

// Turns the steps of one rule or proposition into conditions on Z3 terms.
class Clause {
 public:
  Clause(Theory& theory, const Rule& rule, PlaceSet demand, bool is_quantified)
      : quantified(is_quantified),
        theory_(theory),
        rule_(rule),
        demand_(demand),
        slots_(rule.frame_size) {}

  void match_inputs(const Exprs& inputs);
  void add_steps(std::size_t first, std::size_t last);
  // Empty, and the clause no longer exact, if the pattern cannot be encoded.
  std::optional<z3::expr> build(const Pattern& pattern);

  bool exact = true;  // If not, the conditions do not say all that the steps ask.
  Exprs conditions;
  Exprs outputs;  // Constants that stand for what premises output.
  std::vector<SortId> output_sorts;
  bool quantified;  // Whether those constants will be.

  struct Atom {
    const Step* step;
    Exprs arguments;
    z3::expr formula;
  };
  std::vector<Atom> atoms;  // The premises that ask a relation, and are not negated.

 private:
  void match(const Pattern& pattern, const z3::expr& term);
  void match_output(const Step& step, std::size_t place, const z3::expr& term);
  void add_step(const Step& step);
  void add_positive(const Step& step, const Exprs& inputs);
  void add_call(const Step& step, const Exprs& inputs);
  void add_relation(const Step& step, const Exprs& inputs);
  [[nodiscard]] SortId sort_of(const Pattern& pattern) const;

  Theory& theory_;
  const Rule& rule_;
  PlaceSet demand_;
  std::vector<std::optional<z3::expr>> slots_;
};

// What one rule says about given arguments.
struct RuleCase {
  z3::expr applies;
  z3::expr applies_lower;  // With premises of the same judgment that are lower than `height`.
  z3::expr is_exact;
  std::optional<z3::expr> result;  // Of a function's equation, where it is exact.
};

// For a relation, `arguments` go on with the demanded outputs.
RuleCase rule_case(Theory& theory, const Rule& rule, PlaceSet demand, const Exprs& arguments,
                   const std::optional<z3::expr>& height = std::nullopt);

}  // namespace fand
