#pragma once

#include <functional>
#include <map>
#include <set>

#include "generators/backward/forward.h"
#include "generators/enumeration/enumerator.h"
#include "generators/workshop/shrinking.h"
#include "oracle/theorems/counterexample.h"

namespace fand {

// Cases with numbers from here on are all that there are, by size. Of those below, seven in eight
// are the well-scoped ones by size, which gets further, and the rest are random.
constexpr std::uint64_t kFirstExhaustiveCase = 1'000'000'000'000;

// The number of the case that a campaign takes at this turn. Of every eight turns, four are
// exhaustive, three well scoped, and one random.
std::uint64_t case_at_turn(const Theorem& theorem, std::uint64_t turn);

// Small cases come first, and stay common: they are quick, and most faults have small examples.
int size_of_case(std::uint64_t number);

// Makes and judges single cases. A case depends only on the theorem, the seed and its number.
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

  // The size up to which the first `turns` turns are exhaustive.
  int exhaustive_size(const Theorem& theorem, std::uint64_t turns);
  // The literals that those cases take for all.
  std::vector<std::string> sampled_literals(const Theorem& theorem);

  [[nodiscard]] const RuleGraph& graph() const { return workshop_.graph(); }

  std::vector<std::uint64_t> uses;
  std::set<std::string> assumptions;  // That cases have rested on.
  std::string doubt;                  // Why the last undecided case was.
  // The last case was one that `exhaustive_size` counts on, and not all of it could be tried.
  bool left_a_gap = false;

 private:
  struct Sources;

  Sources& sources_for(const Proposition& proposition);
  Values make_case(const Theorem& theorem, std::uint64_t seed, std::uint64_t index);
  // The exhaustive case with this number.
  std::optional<Values> tuple(const Proposition& proposition, std::uint64_t number);

  // In derived_cases.cpp, for a proposition whose premises unify.
  std::optional<unification::Solution> make_way(const Theorem& theorem, std::uint64_t seed,
                                                std::uint64_t index);
  Result examine_way(const Theorem& theorem, std::uint64_t seed, std::uint64_t index);
  Counterexample explain_way(const Theorem& theorem, std::uint64_t seed, std::uint64_t index);

  Result result_of(const Proposition& proposition, const Values& values,
                   const std::function<Trial()>& attempt);
  Trial try_out(const Proposition& proposition, const Values& values, std::size_t most_ways,
                bool is_sample = false);
  Result judge(const Proposition& proposition, const Values& values, std::size_t most_ways);
  Result judge_fully(const Proposition& proposition, const Values& values);

  std::size_t ways_ = 0;                     // In which the last case met its premises.
  std::set<const Proposition*> exhausting_;  // A second try at a case of theirs has failed.
  Externals externals_;
  Workshop workshop_;
  Solver judge_;
  Solver hasty_;  // For searches that are likely to have no end.
  std::map<const Proposition*, std::unique_ptr<Sources>> sources_;
};

// Which of a theorem's propositions a case is about.
inline std::size_t part_of_case(const Theorem& theorem, std::uint64_t index) {
  return index % kFirstExhaustiveCase % theorem.parts.size();
}

}  // namespace fand
