#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "checker/base/diagnostic.h"
#include "checker/plan/calculus.h"
#include "checker/terms/store.h"

namespace fand {

struct Goal;
class Solver;

namespace detail {
class Search;
}  // namespace detail

namespace unification {
class Host;
struct Proof;
struct Solution;
}  // namespace unification

// One derivation of a goal. In memory its outputs follow it, and then its premises.
//
// Outputs that are deferred are built when they are first read, and so are the premises of an
// answer that another context has lent. That may throw at a limit.
struct Answer {
  const Rule* rule = nullptr;  // Null for a primitive, and for a judgment that unifies.
  Goal* goal = nullptr;
  const Answer* next = nullptr;
  detail::Search* finisher = nullptr;  // Its search, until all of it is built.

  [[nodiscard]] Terms outputs() const;
  // Builds nothing unless this very output is deferred.
  [[nodiscard]] Term output(std::size_t place) const;
  // An answer for each step of the rule that asked a judgment, and null for any other step.
  // Only for a solver that records derivations.
  [[nodiscard]] std::span<const Answer* const> premises() const;

 private:
  // Builds what is deferred, if that includes an output at one of these places.
  void finish(PlaceSet places) const;
};

// A judgment with its inputs, which follow it in memory, and the answers found so far.
struct Goal {
  enum class State : std::uint8_t {
    Open,      // It may have more answers.
    Running,   // It is being searched.
    Waiting,   // It has no more answers unless a running goal finds one.
    Complete,  // It has no more answers.
  };

  JudgmentId judgment = 0;
  std::uint8_t demand = 0;  // Its answers differ in these outputs.
  State state = State::Open;
  std::uint32_t visit = 0;  // When it began running; if waiting, when the goal it waits for did.
  std::uint8_t input_count = 0;
  std::uint8_t output_count = 0;
  bool met_cycle = false;  // Its search passed over goals that were not finished.
  // So did that of a goal whose outputs it took. Which answer comes first is then an accident.
  bool is_unordered = false;
  const Answer* first = nullptr;

  [[nodiscard]] Terms inputs() const {
    return {reinterpret_cast<const Term*>(this + 1), input_count};
  }
};

// How far a rule gets on a goal: every step before `step` holds, and that one does not.
struct Attempt {
  const Rule* rule = nullptr;
  std::size_t step = 0;
  std::vector<Term> slots;
  std::vector<const Answer*> premises;
};

// What came of trying a proposition on some values.
struct Trial {
  std::size_t instances = 0;  // Ways to meet the premises that were tried.
  std::optional<Attempt> counterexample;
  // If the premises unify: their derivations. The attempt is then one at `given_premises`.
  std::vector<const unification::Proof*> premises;
};

// The judgments that a rule file declares `external`, by name. They answer as primitives do.
using Externals = std::map<std::string, std::function<Term(Solver&, Terms)>>;

struct SearchOptions {
  std::uint64_t steps = Limits().steps;
  bool record = true;  // Keep each answer's premises, so that its derivation can be shown.
  std::vector<std::uint64_t>* uses = nullptr;  // Counts each rule's successes, by its serial.
  const Externals* externals = nullptr;
  // Leave elaborations until they are read, and share closed goals between contexts. It needs
  // `record`, and is off while uses are counted.
  bool defer = true;
  // Whenever it is set, it is told of each answer that a rule gives. It needs `uses`.
  const std::function<void(const Answer&)>* watcher = nullptr;
};

constexpr PlaceSet kAllOutputs = (1U << kMostOutputs) - 1;

// Tabled backtracking search. Answers are found one at a time, in the order of the rules, and a
// goal that leads to recursion is searched once however often it is asked. A goal that needs itself
// gets the answers found so far, and is searched again until there are no new ones.
//
// When a limit is reached an error is thrown, and the solver finds nothing more until `clear`.
class Solver {
 public:
  Solver(const Calculus& calculus, Store& store, const SearchOptions& options = {});
  Solver(Solver&& other) noexcept;
  ~Solver();

  [[nodiscard]] const Calculus& calculus() const { return calculus_; }
  [[nodiscard]] Store& store() const { return store_; }
  [[nodiscard]] std::uint64_t steps() const;
  // Whether any goal has needed itself.
  [[nodiscard]] bool has_met_cycle() const;
  [[nodiscard]] const SearchOptions& options() const;

  // With no outputs in `demand`, the goal stops at its first answer.
  Goal& goal(JudgmentId id, Terms inputs, PlaceSet demand = 0);
  // For a judgment that unifies: the goal with these outputs, of which any may be null.
  Goal& goal_with(JudgmentId id, Terms inputs, Terms outputs, PlaceSet demand = 0);
  const Answer* first(Goal& goal);
  const Answer* next(const Answer& answer);
  const Answer* solve(JudgmentId judgment, Terms inputs) { return first(goal(judgment, inputs)); }

  // The values of the rule's slots in this derivation.
  std::vector<Term> instance(const Answer& answer);
  // For a goal with no answer. Empty if the rule's conclusion does not match.
  std::optional<Attempt> attempt(const Rule& rule, const Goal& goal);
  // The goal that a `Judge` or `Call` step asks, within a goal with this demand.
  Goal& goal_of(const Step& step, const Term* slots, PlaceSet demand);

  // The slots of a rule that is of no judgment, if it applies to these inputs.
  std::optional<std::vector<Term>> satisfy(const Rule& rule, Terms inputs);
  Trial try_out(const Proposition& proposition, Terms values, std::size_t most_instances);
  // The same, but once a way has been tried, it ends when the search for another runs out of steps.
  Trial sample_ways(const Proposition& proposition, Terms values, std::size_t most_instances);
  // The same for one way to meet premises that unify.
  Trial try_way(const Proposition& proposition, const unification::Solution& way);
  // Whether one step of a rule holds, given the slots before it.
  bool holds(const Rule& rule, const Step& step, Terms slots);

  // The same, with a whole frame of slots, in which the step binds its own.
  bool perform(const Rule& rule, const Step& step, std::vector<Term>& slots);

  unification::Host& host();
  // Null unless the answer was found by unification.
  [[nodiscard]] const unification::Proof* proof_of(const Answer& answer) const;
  // In words: each algorithm whose "no" has been believed.
  [[nodiscard]] std::vector<std::string> assumptions() const;

  void limit_steps(std::uint64_t most);

  // Forgets every goal and the steps taken. The store is left alone.
  void clear();

 private:
  Trial try_ways(const Proposition& proposition, Terms values, std::size_t most, bool is_sample);

  const Calculus& calculus_;
  Store& store_;
  std::unique_ptr<detail::Search> search_;  // Answers point to it, so it stays where it is.
};

inline Terms Answer::outputs() const {
  if (finisher != nullptr) {
    finish(kAllOutputs);
  }
  return {reinterpret_cast<const Term*>(this + 1), goal->output_count};
}

inline Term Answer::output(std::size_t place) const {
  if (finisher != nullptr) {
    finish(1U << place);
  }
  return reinterpret_cast<const Term*>(this + 1)[place];
}

inline std::span<const Answer* const> Answer::premises() const {
  const void* start = outputs().data() + goal->output_count;
  return {static_cast<const Answer* const*>(start), rule == nullptr ? 0 : rule->steps.size()};
}

}  // namespace fand
