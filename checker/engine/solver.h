#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "checker/base/arena.h"
#include "checker/base/diagnostic.h"
#include "checker/base/intern_table.h"
#include "checker/rules/calculus.h"
#include "checker/terms/store.h"

namespace fand {

struct Goal;
class Solver;

namespace detail {

// A place on the heap that says where this object is, even after it has moved.
class Whereabouts {
 public:
  Whereabouts() = default;
  Whereabouts(Whereabouts&& other) noexcept : place_(std::move(other.place_)) {
    if (place_) {
      *place_ = this;
    }
  }

 protected:
  std::unique_ptr<Whereabouts*> place_ = std::make_unique<Whereabouts*>(this);
};

}  // namespace detail

// One derivation of a goal. In memory its outputs follow it, and then its premises.
//
// Outputs that are deferred are built when they are first read, and so are the premises of an
// answer that another context has lent. That may throw at a limit.
struct Answer {
  const Rule* rule = nullptr;  // Null for a primitive.
  Goal* goal = nullptr;
  const Answer* next = nullptr;
  detail::Whereabouts* const* finisher = nullptr;  // Its solver, until all of it is built.

  [[nodiscard]] Terms outputs() const;
  // Builds nothing unless this very output is deferred.
  [[nodiscard]] Term output(std::size_t place) const;
  // An answer for each step of the rule that asked a judgment, and null for any other step.
  // Only for a solver that records derivations.
  [[nodiscard]] std::span<const Answer* const> premises() const;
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
  PlaceSet demand = 0;  // Its answers differ in these outputs.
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
};

constexpr PlaceSet kAllOutputs = (1U << kMostOutputs) - 1;

// Tabled backtracking search. Answers are found one at a time, in the order of the rules, and a
// goal that leads to recursion is searched once however often it is asked. A goal that needs itself
// gets the answers found so far, and is searched again until there are no new ones.
//
// When a limit is reached an error is thrown, and the solver finds nothing more until `clear`.
class Solver : private detail::Whereabouts {
 public:
  Solver(const Calculus& calculus, Store& store, const SearchOptions& options = {});

  [[nodiscard]] const Calculus& calculus() const { return calculus_; }
  [[nodiscard]] Store& store() const { return store_; }
  [[nodiscard]] std::uint64_t steps() const { return steps_; }
  // Whether any goal has needed itself.
  [[nodiscard]] bool has_met_cycle() const { return has_met_cycle_; }
  [[nodiscard]] const SearchOptions& options() const { return options_; }

  // With no outputs in `demand`, the goal stops at its first answer.
  Goal& goal(JudgmentId id, Terms inputs, PlaceSet demand = 0);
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
  // Whether one step of a rule holds, given the slots before it.
  bool holds(const Rule& rule, const Step& step, Terms slots);

  // The same, with a whole frame of slots, in which the step binds its own.
  bool perform(const Rule& rule, const Step& step, std::vector<Term>& slots);

  // Forgets every goal and the steps taken. The store is left alone.
  void clear();

 private:
  friend Answer;

  // A rule at work.
  struct Frame {
    const Rule* rule;
    PlaceSet demand;
    bool defers;
    Term* slots;
    const Answer** premises;

    [[nodiscard]] std::size_t last_step() const {
      return defers ? rule->searched_steps : rule->steps.size();
    }
    [[nodiscard]] Frame without_demand() const { return {rule, 0, defers, slots, premises}; }
    [[nodiscard]] bool is_wasteful() const {
      return ((rule->wasteful_demands >> demand) & 1U) != 0;
    }
  };

  // A frame's slots and premises, lent by the arena for as long as this lives.
  class Room {
   public:
    Room(Arena& arena, std::size_t slots, std::size_t steps)
        : arena_(arena),
          slots_(slots),
          bytes_((slots + steps + 1) * sizeof(void*)),
          start_(static_cast<Term*>(arena.allocate(bytes_))) {}
    Room(Arena& arena, const Rule& rule) : Room(arena, rule.frame_size, rule.steps.size()) {}
    Room(const Room&) = delete;
    Room& operator=(const Room&) = delete;
    ~Room() { arena_.rewind(static_cast<void*>(start_), bytes_); }

    [[nodiscard]] Frame frame(const Rule* rule, PlaceSet demand, bool defers = false) const {
      return {rule, demand, defers, start_, reinterpret_cast<const Answer**>(start_ + slots_)};
    }

   private:
    Arena& arena_;
    std::size_t slots_;
    std::size_t bytes_;
    Term* start_;
  };

  static constexpr std::uint32_t kNoCycle = UINT32_MAX;

  [[nodiscard]] bool defers(const Judgment& judgment, PlaceSet demand) const;
  // The number of inputs is known to the compiler where it is small, so that loops unroll.
  template <std::size_t N>
  const Rule* fitting_rule(const Judgment& judgment, std::span<const Term, N> inputs, Term* slots,
                           std::size_t from);
  const Rule* fitting_rule(const Goal& goal, Term* slots, std::size_t from);
  template <std::size_t N>
  Goal& new_goal(JudgmentId id, std::span<const Term, N> inputs, PlaceSet demand);
  template <std::size_t N>
  Goal& tabled_goal(JudgmentId id, std::span<const Term, N> inputs, PlaceSet demand);
  template <std::size_t N>
  Goal* ask(const Step& step, const Frame& asker);
  const Answer* after(Goal& goal, const Answer* previous);
  const Answer* start(Goal& goal, Frame& frame);
  const Answer* resume(Goal& goal, const Answer* last);
  const Answer* extend(Goal& goal, Frame& frame, const Answer* last);
  void settle(Goal& goal, bool found, std::size_t waiting_before);
  const Answer* search(Goal& goal, Frame& frame, const Answer* last);
  const Answer* apply(const Frame& frame, Goal& goal, const Answer* last);
  const Answer* apply_primitive(Goal& goal);
  void check_order(const Frame& frame, Goal& goal, const Answer& answer);
  void keep_new_names_apart(const Frame& frame, const Step& step, const Answer& answer);
  Answer* conclude(const Frame& frame, Goal& goal);
  bool is_new(const Answer& answer);
  bool replay(const Frame& frame, const Answer& answer);
  void borrow_answer(Goal& goal);
  bool find_premises(const Frame& frame, const Answer& answer);
  bool finish(const Answer& answer);
  void finish_or_throw(const Answer& answer);
  bool run(const Frame& frame, std::size_t first, std::size_t last, bool retry,
           Attempt* furthest = nullptr);
  bool recover(const Frame& frame, std::size_t failed);
  bool find_another_way(const Frame& frame);
  std::size_t advance(const Frame& frame, std::size_t from, std::size_t last, bool is_hasty);
  bool go_back(const Frame& frame, std::size_t first, std::size_t& done);
  bool enter(const Frame& frame, const Step& step, const Answer*& premise, bool is_hasty);
  const Answer* matching_answer(const Frame& frame, const Step& step, const Answer* answer);
  bool take_outputs(const Frame& frame, const Step& step, const Answer& answer);
  void despite_halt(const std::function<void()>& work);
  void halt(Code reason);
  void throw_if_halted() const;

  const Calculus& calculus_;
  Store& store_;
  SearchOptions options_;
  std::size_t constructors_;
  Arena arena_;
  Arena frames_;
  InternTable<Goal> table_;
  std::array<std::uint64_t, 64> last_keys_{};  // By judgment, to guess the next.
  std::vector<Goal*> waiting_;
  std::uint64_t steps_ = 0;
  std::uint64_t repeated_steps_ = 0;  // Those that found the premises of borrowed answers.
  std::uint32_t visits_ = 0;
  bool has_met_cycle_ = false;
  bool has_missed_lookup_ = false;           // A name was sought in a context that lacks it.
  std::uint32_t earliest_cycle_ = kNoCycle;  // The oldest running goal that was asked again.
  // Search unwinds by failing, since an exception through millions of frames takes seconds.
  std::optional<Code> halted_;
};

inline Terms Answer::outputs() const {
  if (finisher != nullptr) {
    static_cast<Solver*>(*finisher)->finish_or_throw(*this);
  }
  return {reinterpret_cast<const Term*>(this + 1), goal->output_count};
}

inline Term Answer::output(std::size_t place) const {
  const bool waits =
      finisher != nullptr &&
      has_place(static_cast<Solver*>(*finisher)->calculus().judgments[goal->judgment].deferred,
                place);
  return waits ? outputs()[place] : reinterpret_cast<const Term*>(this + 1)[place];
}

inline std::span<const Answer* const> Answer::premises() const {
  const void* start = outputs().data() + goal->output_count;
  return {static_cast<const Answer* const*>(start), rule == nullptr ? 0 : rule->steps.size()};
}

}  // namespace fand
