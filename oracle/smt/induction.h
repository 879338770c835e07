#pragma once

#include <functional>
#include <string>
#include <vector>

#include "checker/plan/calculus.h"
#include "oracle/smt/timeout.h"

namespace fand {

struct InductionOptions {
  double timeout = kDefaultTimeout;
  // Receives each query's name and its text in SMT-LIB.
  std::function<void(const std::string&, const std::string&)> save;
};

struct InductionResult {
  bool proved = false;
  bool gave_up = false;       // Z3 reached a limit, or ended. Otherwise it saw the step through.
  std::string failure;        // Why not. A failed step is no counterexample.
  std::vector<SortId> sorts;  // That the proof ranges over, in full.
  std::vector<std::string> measure;
};

// Asks Z3 for one induction step: the proposition holds for given terms if it does for all that are
// smaller. The measure is the summed size of the variables in `measure`, by default all but the
// contexts, and then the summed height of the premises' derivations. `lemmas` must be proved.
InductionResult prove_by_induction(const Calculus& calculus, const Proposition& proposition,
                                   const std::vector<std::string>& measure,
                                   const std::vector<const Proposition*>& lemmas,
                                   const InductionOptions& options);

}  // namespace fand
