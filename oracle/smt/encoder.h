#pragma once

#include <map>
#include <optional>
#include <vector>

#include "oracle/smt/fragment.h"
#include "oracle/smt/theory.h"

namespace fand {

// Turns the premises of one rule or proposition into conditions on Z3 terms. Its reading must be
// exact.
class Encoder {
 public:
  Encoder(Theory& theory, const spec::Rule& rule, const RuleReading& reading, bool is_quantified);

  // A proposition's variables.
  void bind(const Exprs& variables);
  void match_inputs(const Exprs& inputs);
  void add_premises(std::size_t first, std::size_t last);
  // It adds the conditions under which the calls have values.
  z3::expr build(const spec::Schema& schema);
  // Only those, for a term that is of no interest.
  void require_values(const spec::Schema& schema);

  Exprs conditions;
  Exprs outputs;  // Constants that stand for what premises output.
  std::vector<SortId> output_sorts;
  bool quantified;  // Whether those constants will be.

  struct Atom {
    JudgmentId judgment;
    PlaceSet demand;
    Exprs arguments;
    z3::expr formula;
  };
  std::vector<Atom> atoms;  // The premises that ask a relation, and are not negated.

 private:
  Exprs build_all(const std::vector<spec::Schema>& schemas);
  void compute_parts(const spec::Schema& pattern);
  void match(const spec::Schema& pattern, const z3::expr& term);
  void add_positive(const spec::Formula& premise, PlaceSet demand, const Exprs& inputs);
  void add_relation(const spec::Formula& premise, PlaceSet demand, const Exprs& inputs);

  Theory& theory_;
  const spec::Rule& rule_;
  const RuleReading& reading_;
  std::vector<std::optional<z3::expr>> values_;  // By metavariable.
  std::map<const spec::Schema*, z3::expr> computed_;
};

// What one rule says about given arguments.
struct RuleCase {
  z3::expr applies;
  z3::expr applies_lower;  // With premises of the same judgment that are lower than `height`.
  z3::expr is_exact;
  std::optional<z3::expr> result;  // Of a function's equation, where it is exact.
};

// For a relation, `arguments` go on with the demanded outputs.
RuleCase rule_case(Theory& theory, const spec::Rule& rule, PlaceSet demand, const Exprs& arguments,
                   const std::optional<z3::expr>& height = std::nullopt);

}  // namespace fand
