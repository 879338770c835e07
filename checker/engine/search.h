#pragma once

#include <functional>
#include <map>

#include "checker/engine/budget.h"
#include "checker/unification/host.h"

// The parts of a `Solver`. docs/internals.md has a glossary.

namespace fand::detail {

// What a search offers to unification, and keeps of its results.
class SearchHost final : public unification::Host {
 public:
  SearchHost(Search& search, const Calculus& planned, Store& terms)
      : Host(planned, terms), search_(search) {}

  std::optional<Terms> answer(JudgmentId judgment, Terms inputs, std::size_t number) override;
  void spend(std::uint64_t steps) override;
  void give_up() override;
  void note_use(const Rule& rule) override;
  void clear();

  std::map<const Goal*, std::vector<Term>> wanted;  // The outputs that a goal spells out.
  std::map<const Answer*, const unification::Proof*> derived;

 private:
  Search& search_;
};

// Tabled resolution: finds the answers of goals by running rules, and runs rules by asking goals.
class Search {
 public:
  Search(const Calculus& planned, Store& terms, const SearchOptions& given, Solver& solver);

  Goal& goal(JudgmentId id, Terms inputs, PlaceSet demand = 0);
  // The goal's answer after `previous`, or its first. It searches if need be.
  const Answer* answer_after(Goal& goal, const Answer* previous);

  // Runs the steps from `first` up to `last`, and on a failure goes back to the last one that has
  // another answer. With `retry` it starts by going back from the end.
  bool run(const Frame& frame, std::size_t first, std::size_t last, bool retry,
           Attempt* furthest = nullptr);
  // The first answer, from this one on, whose outputs match the step's. It binds their slots.
  const Answer* matching_answer(const Frame& frame, const Step& step, const Answer* answer);

  void clear();

  const Calculus& calculus;
  Store& store;
  SearchOptions options;
  Solver* owner;  // For externals.
  Arena frames;
  GoalTable table{calculus};
  Budget budget{calculus, store, table, options.steps};
  SearchHost host{*this, calculus, store};
  // For sharing.cpp.
  bool has_missed_lookup = false;    // A name was sought in a context that lacks it.
  std::uint64_t repeated_steps = 0;  // Those that found the premises of borrowed answers.

 private:
  // From a goal to its rules.
  Goal* ask(const Step& step, const Frame& asker);
  const Answer* after(Goal& goal, const Answer* previous);
  const Answer* resume(Goal& goal, const Answer* last);
  const Answer* start(Goal& goal, Frame& frame);
  const Answer* extend(Goal& goal, Frame& frame, const Answer* last);
  const Answer* try_rules(Goal& goal, Frame& frame, const Answer* last);
  const Rule* next_rule(const Goal& goal, Term* slots, std::size_t from);
  const Answer* apply_primitive(Goal& goal);

  // From a rule to its premises, and back.
  const Answer* apply(const Frame& frame, Goal& goal, const Answer* last);
  bool recover(const Frame& frame, std::size_t failed);
  bool find_another_way(const Frame& frame);
  std::size_t advance(const Frame& frame, std::size_t from, std::size_t last, bool cuts);
  bool backtrack(const Frame& frame, std::size_t first, std::size_t& done);
  bool take_step(const Frame& frame, const Step& step, const Answer*& premise, bool cuts);
  bool take_outputs(const Frame& frame, const Step& step, const Answer& answer);
  Answer* conclude(const Frame& frame, Goal& goal);
  void note_use(const Answer& answer) const;
  bool is_new(const Answer& answer);

  [[nodiscard]] bool defers(const Judgment& judgment, PlaceSet demand) const {
    return options.defer && (judgment.deferred & demand) == 0;
  }

  std::size_t constructors_;
};

// In deferred.cpp. The first two fail only by halting.

// Binds the slots as they were in this derivation.
bool replay(Search& search, const Frame& frame, const Answer& answer);
// Takes the deferred steps, and builds the deferred outputs.
bool finish(Search& search, const Answer& answer);
// An answer that was found before a limit can still be read. Throws if `work` reaches one.
void despite_halt(Search& search, const std::function<void()>& work);

// In sharing.cpp.

// Takes a closed goal's answer from the same goal in the empty context, or else leaves it open.
void borrow_answer(Search& search, Goal& goal);
// Finds the premises of such an answer, in the frame that has matched its conclusion.
bool find_premises(Search& search, const Frame& frame, const Answer& answer);

// In declarative.cpp.

// One that differs from those that the goal has.
const Answer* answer_by_unification(Search& search, Goal& goal);
// For the way to meet the premises that the frame holds. Empty if the conclusions hold.
std::optional<Attempt> refute_by_unification(Search& search, const Proposition& proposition,
                                             const Frame& frame);

// In choices.cpp.

void keep_new_names_apart(Store& store, const Frame& frame, const Step& step, const Answer& answer);
void check_order(Search& search, const Frame& frame, Goal& goal, const Answer& answer);

}  // namespace fand::detail
