#pragma once

#include <map>

#include "generators/grammar/enumerator.h"
#include "generators/shrinking.h"
#include "oracle/theorems/findings.h"

namespace fand {

// Makes and judges single cases. A case depends only on the theorem, the seed and its index.
// Seven in eight are the next in the enumeration by size, which is cheap; the rest are random.
// An examiner belongs to one thread.
class Examiner {
 public:
  enum class Result : std::uint8_t { Unmade, Unmet, Holds, Fails, Undecided };

  Examiner(const Calculus& calculus, std::uint64_t steps_per_case);
  ~Examiner();

  // Adds to `uses` the rules that judging it used.
  Result examine(const Theorem& theorem, std::uint64_t seed, std::uint64_t index);
  // Shrinks and describes a case that fails.
  Counterexample explain(const Theorem& theorem, std::uint64_t seed, std::uint64_t index);

  // The size up to which the first `cases` cases are exhaustive.
  int exhaustive_size(const Theorem& theorem, std::uint64_t cases);
  [[nodiscard]] const RuleGraph& graph() const { return workshop_.graph(); }

  std::vector<std::uint64_t> uses;
  std::string doubt;  // Why the last undecided case was.

 private:
  struct Sources;

  Sources& sources_for(const Proposition& proposition);
  Values make_case(const Theorem& theorem, std::uint64_t seed, std::uint64_t index);
  Result judge(const Proposition& proposition, const Values& values);

  Externals externals_;
  Workshop workshop_;
  Solver judge_;
  std::map<const Proposition*, std::unique_ptr<Sources>> sources_;
};

// Which of a theorem's propositions a case is about.
inline std::size_t part_of_case(const Theorem& theorem, std::uint64_t index) {
  return index % theorem.parts.size();
}

// The values, the failed conclusion and the derivations, for values on which the proposition fails.
Counterexample describe_counterexample(Solver& solver, const Proposition& proposition,
                                       const Values& values);

}  // namespace fand
