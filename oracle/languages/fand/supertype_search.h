#pragma once

#include <memory>
#include <string>

#include "checker/engine/solver.h"
#include "oracle/smt/timeout.h"

namespace fand {

// Asks Z3 for a type C with `meets(A, B, C)`, where `meets` is the judgment that the rule file
// gives as the definition of overlapping. The formulas come from that judgment's rules and those
// that it leads to; the disjointness rules are never consulted. Free variables are taken as fixed.
class SupertypeSearch {
 public:
  struct Result {
    Term witness = nullptr;  // Replayed by the engine.
    bool decided = true;
    std::string method;  // Without a witness: why there is none, or how far the search went.
  };

  SupertypeSearch(const Calculus& calculus, JudgmentId meets, double timeout);
  ~SupertypeSearch();

  Result find(Solver& solver, Term left, Term right);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace fand
