#pragma once

#include <functional>
#include <map>
#include <set>

#include "generators/backward/forward.h"
#include "generators/enumeration/enumerator.h"
#include "generators/hunting/hunt.h"
#include "oracle/theorems/case_numbers.h"
#include "oracle/theorems/counterexample.h"
#include "oracle/theorems/given_values.h"

namespace fand {

// Such a search often has no end, so more steps seldom help it.
bool asks_declarative(const Calculus& calculus, const Proposition& proposition);

// A hunt that is under way. Any examiner can take it further.
struct Pursuit {
  Pursuit(const Calculus& calculus, const Theorem& theorem, std::uint64_t seed,
          const HuntPlan& its_plan);

  HuntPlan plan;
  std::uint64_t step = 0;  // The next.
  Hunt hunt;
};

// Makes and judges single cases. An examiner belongs to one thread.
class Examiner {
 public:
  enum class Result : std::uint8_t {
    Unmade,
    Unmet,
    Holds,
    Fails,
    Undecided,
    Slow,  // It takes more steps than a glance has.
    Diverges,
  };

  // Every case has the values that are given.
  Examiner(const Calculus& calculus, std::uint64_t steps_per_case, GivenValues given = {},
           bool is_tuned = true);
  ~Examiner();

  // These add to `uses` the rules that judging a case used, if it met the premises.
  Result examine(const Theorem& theorem, std::uint64_t seed, std::uint64_t index);
  // The same with few steps.
  Result glance(const Theorem& theorem, std::uint64_t seed, std::uint64_t index);
  Result glance(const Theorem& theorem, Pursuit& pursuit);
  // With all the steps, for the values of a case that has been made before, in any store.
  Result settle(const Theorem& theorem, std::uint64_t index, const Values& values);

  // Shrinks and describes a case that fails. It is made again unless its values are given.
  Counterexample explain(const Theorem& theorem, std::uint64_t seed, std::uint64_t index,
                         const Values& values = {});

  // The size up to which the first `turns` turns are exhaustive.
  int exhaustive_size(const Theorem& theorem, std::uint64_t turns);
  // The literals that those cases take for all.
  std::vector<std::string> sampled_literals(const Theorem& theorem);
  // Whether each of its propositions has just one case.
  bool is_all_given(const Theorem& theorem);

  [[nodiscard]] const RuleGraph& graph() const { return workshop_.graph(); }
  [[nodiscard]] const Vocabulary& vocabulary() const { return workshop_.vocabulary(); }
  // Of the last case. They last until the next.
  [[nodiscard]] const Values& values() const { return values_; }
  [[nodiscard]] const std::vector<std::uint64_t>& last_uses() const { return own_uses_; }

  std::vector<std::uint64_t> uses;
  std::set<std::string> assumptions;  // That cases have rested on.
  std::string doubt;                  // Why the last undecided case was.
  // The last case was one that `exhaustive_size` counts on, and not all of it could be tried.
  bool left_a_gap = false;

 private:
  struct Sources;

  Sources& sources_for(const Proposition& proposition);
  // A value or null for each variable; or nothing, if none is given.
  Values fixed_values(const Proposition& proposition);
  Values make_case(const Theorem& theorem, std::uint64_t seed, std::uint64_t index);
  Values make_around(const Proposition& proposition, Values fixed, std::uint64_t seed,
                     std::uint64_t index);
  bool is_derived(const Theorem& theorem, std::uint64_t index);
  // The exhaustive case with this number.
  std::optional<Values> tuple(const Proposition& proposition, std::uint64_t number);

  // In hunted_cases.cpp.
  Values hunted_case(const Theorem& theorem, std::uint64_t seed, std::uint64_t index);
  // A few more failing cases, from a short hunt among those that are not much larger. They are put
  // in `kept`.
  std::vector<Values> rivals_of(const Theorem& theorem, std::uint64_t index, const Values& least,
                                Store& kept);
  // The last case, which the hunt learns from.
  Result judge_for(Hunt& hunt, const Theorem& theorem, std::uint64_t index);
  Values propose(const Proposition& proposition, Hunt& hunt);

  // In derived_cases.cpp, for a proposition whose premises unify.
  std::optional<unification::Solution> make_way(const Theorem& theorem, std::uint64_t seed,
                                                std::uint64_t index);
  Result examine_way(const Theorem& theorem, std::uint64_t seed, std::uint64_t index);
  Counterexample shrunk_way(const Theorem& theorem, std::uint64_t seed, std::uint64_t index);
  Counterexample explain_way(const Theorem& theorem, std::uint64_t seed, std::uint64_t index);

  // In judging.cpp.
  Result judge_case(const Theorem& theorem, std::uint64_t index, bool is_glance);
  Result result_of(const Proposition& proposition, const Values& values,
                   const std::function<Trial()>& attempt);
  Trial try_out(const Proposition& proposition, const Values& values, std::size_t most_ways,
                bool is_sample = false);
  Result judge(const Proposition& proposition, const Values& values, std::size_t most_ways);
  Result judge_fully(const Proposition& proposition, const Values& values);

  std::uint64_t steps_per_case_;
  GivenValues given_;
  Values values_;
  bool is_glancing_ = false;
  std::size_t ways_ = 0;                     // In which the last case met its premises.
  std::set<const Proposition*> exhausting_;  // A second try at a case of theirs has failed.
  std::vector<std::uint64_t> own_uses_;      // Of the last case.
  Externals externals_;
  Workshop workshop_;
  Traits traits_;
  std::function<void(const Answer&)> watcher_;  // Set while a hunt's case is judged.
  Solver judge_;
  Solver hasty_;  // For searches that are likely to have no end.
  std::map<const Proposition*, std::unique_ptr<Sources>> sources_;
};

}  // namespace fand
