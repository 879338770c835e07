#pragma once

#include <array>
#include <functional>
#include <optional>
#include <vector>

#include "checker/engine/solver.h"
#include "generators/backward/drafts.h"
#include "generators/backward/partial_terms.h"
#include "generators/backward/rule_facts.h"

namespace fand {

// Invents inputs on which a judgment is likely to hold, for any calculus. It runs rules and
// functions on drafts. A goal with whole inputs goes to the engine, and one that only one rule fits
// takes that rule; otherwise a goal is chosen, and a rule for it at random. Some things are only
// hoped for, such as that no earlier equation applies, so the caller must have the engine check the
// result.
class Backward {
 public:
  // Ways to search, each of which suits some calculi.
  enum Habit : std::uint8_t {
    kShufflesPremises,
    kLeavesLaterPremises,  // Those of a theorem that compute from what the first has shaped.
    kChecksFirst,          // So a theorem's environments come before the terms that use them.
    kCallsFirst,           // Functions with some known input do not wait.
    kEquates,              // The two sides of a reflexive judgment are first taken to be equal.
    kFavoursSomeRules,
    kPersists,
    kJumpsBack,  // From a task that fails, straight to the choice that made it.
    kPlaysSafe,  // Rules with side conditions are seldom taken.
    kHabitCount,
  };
  using Habits = std::array<bool, kHabitCount>;

  // Null among `known` stands for a term to invent. `inputs_for` gives no terms on failure.
  struct Request {
    std::vector<Term> known;
    int size = 0;               // About how many rules to use.
    const Rule* aim = nullptr;  // A rule that the derivation should use.
    // Gives drafts to complete, in place of `known`.
    std::function<std::vector<Draft>(Drafts&)> sketch;
    int sketch_size = 0;
    std::optional<Habits> habits;    // By default, random ones.
    bool uses_rules = true;          // Otherwise the gaps are filled from the grammar.
    bool meets_conclusions = false;  // A theorem's, with no regard to `not`.
    std::size_t free_names = 0;      // Of each sort.
  };

  Backward(Solver& solver, const Vocabulary& vocabulary, const RuleGraph& graph, Random& random)
      : solver_(solver),
        calculus_(solver.calculus()),
        vocabulary_(vocabulary),
        graph_(graph),
        random_(random),
        facts_(calculus_, vocabulary, graph),
        drafts_(vocabulary, random) {}

  // `known` has the judgment's inputs, and may go on with some of its outputs. Gives the inputs.
  std::vector<Term> inputs_for(JudgmentId id, const Request& request);
  // Values for a theorem's variables that meet its premises.
  std::vector<Term> inputs_for(const Proposition& theorem, const Request& request);

  // Whether a judgment only checks one term, as well-formedness does.
  [[nodiscard]] bool is_mere_check(JudgmentId id) const { return role_of(id) == Role::Check; }
  [[nodiscard]] bool is_mere_check(const Step& step) const { return is_mere_check(step.judgment); }

  // How many rules it has tried in all.
  [[nodiscard]] std::uint64_t work() const { return work_; }

 private:
  using Role = JudgmentFacts::Role;
  using Schemas = std::vector<spec::Schema>;

  // Something to make true. An output that nobody looks at is nothing.
  struct Task {
    enum class Kind : std::uint8_t { Judge, Lookup, Differs, Absent, Substitution };

    Kind kind = Kind::Judge;
    bool negated = false;
    bool is_eager = false;    // It does not wait, even if it is a check.
    bool is_equated = false;  // Its sides have been made equal, so it is only a check.
    bool jumps_queue = false;
    JudgmentId judgment = 0;
    int size = 0;
    int choice = 0;  // The number of that which made it.
    std::span<Draft> inputs;
    std::span<Draft> outputs;
  };

  // When a task that needs a choice gets it.
  enum class Turn : std::uint8_t { Forced, Guided, Shaping, Call, Check, Blind, Never };

  // A task on the agenda. It is looked at again when an unknown that it watches is chosen.
  struct Entry {
    const Task* task = nullptr;
    Turn turn = Turn::Never;
    bool is_new = true;
    std::array<Cell*, 3> watched{};

    void watch(Cell* unknown);
    [[nodiscard]] bool is_stale() const;
  };

  // One use of a rule as it is written.
  struct Use {
    const spec::Rule& rule;
    std::span<Draft> values;  // Of the metavariables. Nothing until one is needed.
    bool is_in_negation = false;
  };

  enum class Progress : std::uint8_t { Done, Fails, Waits };
  enum class Outcome : std::uint8_t { Succeeds, FailsAtOnce, FailsLater };
  enum class Fit : std::uint8_t { No, Maybe, Surely };

  struct Candidates {
    std::vector<const Rule*> rules;
    bool is_guided = false;   // A constructor of a rule has met one of the goal.
    bool is_settled = false;  // A rule with no premises surely fits.
  };

  // In backward.cpp: the search.
  void start(const Request& request, const std::vector<SortId>& sorts);
  std::vector<Term> finish(std::span<const SortId> sorts);
  bool propagate();
  bool search();
  bool fill_gaps();
  template <typename Change>
  Outcome attempt(const Task* chosen, const Change& change);
  bool try_in_turn(const Task* chosen, std::vector<int> weights,
                   const std::function<bool(std::size_t)>& take);

  // In backward_goals.cpp: judgments and functions.
  Progress examine_goal(Entry& entry);
  Progress ask_engine(Entry& entry);
  [[nodiscard]] Turn turn_of(const Task& goal, const Candidates& candidates) const;
  const Candidates& candidates_for(Entry& entry);
  Fit fit_again(Draft other, Draft draft, Entry& entry);
  Fit fit(const spec::Schema& schema, Draft draft, Entry& entry);
  bool branch_on_goal(const Task& goal);
  bool branch_on_answers(const Task& goal);
  bool takes_outputs(const Task& goal, const Answer& answer);
  Goal& engine_goal(const Task& goal);
  int weight_of(const Rule& rule, const Task& goal, bool is_guided);

  // In backward_rules.cpp: from a rule to tasks.
  bool apply(const Rule& rule, const Task& goal, bool is_forced);
  bool post_lines(const Proposition& theorem, const Request& request);
  bool post(Use& use, const spec::Formula& premise, const std::vector<int>& mentions, Task task);
  bool post_goal(Task task);
  void post(const Task& task);
  bool match(Use& use, const spec::Schema& schema, Draft draft);
  Draft build(Use& use, const spec::Schema& schema, bool binds = false);
  Draft build_call(JudgmentId function, std::span<Draft> arguments);
  std::span<Draft> build_all(Use& use, const Schemas& schemas);
  Draft substitution(Draft replacement, Draft name, Draft body);
  std::span<Draft> listed(std::initializer_list<Draft> drafts);
  [[nodiscard]] bool takes_size(const spec::Formula& premise, const Rule& rule) const;
  [[nodiscard]] Role role_of(JudgmentId id) const { return facts_.judgments[id].role; }

  // In backward_conditions.cpp: side conditions.
  Progress examine(Entry& entry);
  Progress examine_lookup(Entry& entry);
  Progress examine_difference(Entry& entry, Draft left, Draft right);
  Progress examine_substitution(Entry& entry);
  std::vector<Draft> entries_for(Entry& entry);
  bool take_entry(const Task& lookup, Draft entry);
  bool branch_on_lookup(const Task& lookup);
  bool branch_on_substitution(const Task& task);

  Solver& solver_;
  const Calculus& calculus_;
  const Vocabulary& vocabulary_;
  const RuleGraph& graph_;
  Random& random_;
  CalculusFacts facts_;
  Drafts drafts_;
  std::uint64_t work_ = 0;

  // For one request.
  std::vector<Draft> roots_;
  Scope scope_;
  Habits habits_{};
  std::uint64_t salt_ = 0;  // Says which rules are favoured.
  bool makes_programs_ = false;
  std::uint64_t last_work_ = 0;  // At which it gives up.
  int setbacks_left_ = 0;
  int choices_ = 0;          // That are under way.
  int posting_for_ = 0;      // The choice that new tasks are due to.
  int jump_to_ = INT32_MAX;  // Later choices than this one are not made again.

  // These are restored when a choice is undone. Each choice works on a copy of the agenda, which
  // starts at `first_entry_`.
  std::vector<Entry> agenda_;
  std::size_t first_entry_ = 0;
  std::vector<const Task*> checks_;  // So that none is made twice.
  const Rule* aim_ = nullptr;        // Null once it has been used.
  int size_left_ = 0;

  Candidates candidates_;
  std::vector<Draft> met_;  // By metavariable, while a rule is fitted to a goal.
  std::vector<int> mentions_;
};

}  // namespace fand
