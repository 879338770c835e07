#include "checker/engine/search.h"

#include <algorithm>
#include <new>
#include <utility>

#include "checker/base/deep_stack.h"
#include "checker/base/few.h"
#include "checker/engine/answer_layout.h"
#include "checker/engine/patterns.h"
#include "checker/engine/rule_selection.h"
#include "checker/terms/free_names.h"

namespace fand::detail {
namespace {

bool agree(Store& store, Terms left, Terms right, PlaceSet places) {
  for (std::size_t place = 0; place < left.size(); ++place) {
    if (has_place(places, place) && !equal(store, left[place], right[place])) {
      return false;
    }
  }
  return true;
}

// Takes an activation off the table's stack when it goes out of scope.
struct ScopedActivation : GoalTable::Activation {
  ScopedActivation(GoalTable& goals, Goal& activated, const Frame& its_frame)
      : Activation{}, table(goals) {
    table.activate(*this, activated, its_frame);
  }
  ScopedActivation(const ScopedActivation&) = delete;
  ScopedActivation& operator=(const ScopedActivation&) = delete;
  ~ScopedActivation() { table.unwind(*this); }

  GoalTable& table;
};

SearchOptions settled(SearchOptions options) {
  options.defer = options.defer && options.record && options.uses == nullptr;
  return options;
}

}  // namespace

Search::Search(const Calculus& planned, Store& terms, const SearchOptions& given, Solver& solver)
    : calculus(planned),
      store(terms),
      options(settled(given)),
      owner(&solver),
      constructors_(planned.grammar.productions.size()) {}

void Search::clear() {
  frames.clear();
  table.clear();
  budget.clear();
  host.clear();
  has_missed_lookup = false;
  repeated_steps = 0;
}

const Rule* Search::next_rule(const Goal& goal, Term* slots, std::size_t from) {
  const Judgment& judgment = calculus.judgments[goal.judgment];
  return select_rule(store, constructors_, judgment, goal.inputs(), slots, from);
}

Goal& Search::goal(JudgmentId id, Terms inputs, PlaceSet demand) {
  demand &= calculus.judgments[id].demandable();
  return table.find(id, inputs, demand);
}

[[gnu::always_inline]] inline const Answer* Search::after(Goal& goal, const Answer* previous) {
  if (const Answer* known = previous == nullptr ? goal.first : previous->next) {
    return known;
  }
  if (goal.state == Goal::State::Open) {
    return resume(goal, previous);
  }
  if (goal.state != Goal::State::Complete) {
    table.note_cycle(goal);
  }
  return nullptr;
}

const Answer* Search::answer_after(Goal& goal, const Answer* previous) {
  return after(goal, previous);
}

// A step's goal, searched as far as its first answer. Null for one that fits no rule, and so is not
// worth making. One that a rule settles with nothing to search needs no table.
[[gnu::noinline]] Goal* Search::ask(const Step& step, const Frame& asker) {
  const Judgment& judgment = calculus.judgments[step.judgment];
  const PlaceSet demand = step.demand[asker.demand] & judgment.demandable();
  const FrameMemory memory(frames, judgment.frame_size, judgment.most_steps);
  Frame frame = memory.frame(nullptr, demand, defers(judgment, demand));
  const Terms inputs(frame.slots, step.inputs.size());
  for (std::size_t place = 0; place < inputs.size(); ++place) {
    frame.slots[place] = build(store, step.inputs[place], asker.slots);
  }
  frame.rule = select_rule(store, constructors_, judgment, inputs, frame.slots, 0);
  if (frame.rule == nullptr && judgment.runs_steps()) {
    return nullptr;
  }
  if (frame.rule != nullptr && frame.last_step() == 0 &&
      (frame.rule->is_last || frame.demand == 0)) {
    Goal& settled = table.untabled(step.judgment, inputs, demand);
    settled.state = Goal::State::Complete;
    settled.first = conclude(frame, settled);
    return &settled;
  }
  // A goal that leads to no recursion is cheaper to solve again than to look up.
  Goal& goal = frame.rule == nullptr || frame.rule->is_tabled
                   ? table.find(step.judgment, inputs, demand)
                   : table.untabled(step.judgment, inputs, demand);
  if (goal.first == nullptr && goal.state == Goal::State::Open) {
    if (judgment.shares_closed_goals) {
      borrow_answer(*this, goal);
    }
    if (goal.state == Goal::State::Open) {
      start(goal, frame);
    }
  }
  return &goal;
}

[[gnu::noinline]] const Answer* Search::start(Goal& goal, Frame& frame) {
  return extend(goal, frame, nullptr);
}

// An answer's premises say where its search stood, so `last` is all that is needed to go on.
const Answer* Search::resume(Goal& goal, const Answer* last) {
  const Judgment& judgment = calculus.judgments[goal.judgment];
  const FrameMemory memory(frames, judgment.frame_size, judgment.most_steps);
  Frame frame = memory.frame(nullptr, goal.demand, defers(judgment, goal.demand));
  copy_few(goal.inputs(), frame.slots);
  const bool has_rule = last != nullptr && last->rule != nullptr;
  frame.rule = next_rule(goal, frame.slots, has_rule ? last->rule - judgment.rules.data() : 0);
  return last == nullptr ? start(goal, frame) : extend(goal, frame, last);
}

// Looks for one more answer than `last`, the newest so far, starting with the frame's rule.
[[gnu::always_inline]] inline const Answer* Search::extend(Goal& goal, Frame& frame,
                                                           const Answer* last) {
  if (stack_is_low()) {
    budget.halt(Code::TooDeep);
    return nullptr;
  }
  const ScopedActivation activation(table, goal, frame);
  const Answer* found = try_rules(goal, frame, last);
  if (found == nullptr && last != nullptr && goal.met_cycle) {
    goal.met_cycle = false;
    frame.rule = next_rule(goal, frame.slots, 0);
    found = try_rules(goal, frame, nullptr);
  }
  if (found != nullptr) {
    if (table.has_met_cycle() && found->rule != nullptr) [[unlikely]] {
      check_order(*this, frame, goal, *found);
    }
    (last == nullptr ? goal.first : const_cast<Answer*>(last)->next) = found;
  }
  table.deactivate(activation, found != nullptr);
  return found;
}

[[gnu::always_inline]] inline const Answer* Search::try_rules(Goal& goal, Frame& frame,
                                                              const Answer* last) {
  const Judgment& judgment = calculus.judgments[goal.judgment];
  if (frame.rule == nullptr) {
    if (judgment.unifies) {
      return answer_by_unification(*this, goal);
    }
    return last == nullptr && !judgment.has_rules() ? apply_primitive(goal) : nullptr;
  }
  while (frame.rule != nullptr && !budget.is_halted()) {
    // An equation applies only if those before it do not, and one that met a cycle yet may.
    const bool is_earlier_open = table.is_in_cycle();
    const Answer* answer = apply(frame, goal, std::exchange(last, nullptr));
    if (is_earlier_open && answer != nullptr && judgment.is_function) [[unlikely]] {
      budget.halt(Code::NegationLoop);
    }
    if (answer != nullptr || frame.rule->is_last) {
      return answer;
    }
    frame.rule = next_rule(goal, frame.slots, frame.rule - judgment.rules.data() + 1);
  }
  return nullptr;
}

const Answer* Search::apply_primitive(Goal& goal) {
  const Judgment& judgment = calculus.judgments[goal.judgment];
  if (judgment.external &&
      (options.externals == nullptr || !options.externals->contains(judgment.name))) {
    throw_external(judgment.name);
  }
  const Term output = judgment.external
                          ? options.externals->at(judgment.name)(*owner, goal.inputs())
                          : judgment.primitive(store, goal.inputs());
  if (output == nullptr) {
    return nullptr;
  }
  auto* answer = table.new_answer({nullptr, &goal}, 1);
  new (answer + 1) Term(output);
  return answer;
}

[[gnu::always_inline]] inline const Answer* Search::apply(const Frame& frame, Goal& goal,
                                                          const Answer* last) {
  const std::size_t steps = frame.last_step();
  bool holds = false;
  if (last != nullptr) {
    holds = replay(*this, frame, *last) && find_another_way(frame);
  } else if (frame.cuts() && !frame.rule->descends) {
    // On a cycle, the order of the answers depends on which goal is asked first.
    holds = run(frame.without_demand(), 0, steps, false) && run(frame, 0, steps, false);
  } else {
    const std::size_t done = advance(frame, 0, steps, frame.cuts());
    holds = done == steps || recover(frame, done);
  }
  for (; holds; holds = find_another_way(frame)) {
    Answer* answer = conclude(frame, goal);
    if (goal.first == nullptr || is_new(*answer)) {
      return answer;
    }
    table.discard(answer);
  }
  return nullptr;
}

// Looks for a way through a rule, after the first answers to its premises led to a step that fails.
// Where spare answers may be of no help, it looks with no demand, which finds the same way first.
bool Search::recover(const Frame& frame, std::size_t failed) {
  const std::size_t steps = frame.last_step();
  if (frame.cuts()) {
    return run(frame.without_demand(), 0, steps, false);
  }
  for (std::size_t done = failed; backtrack(frame, 0, done);) {
    done = advance(frame, done, steps, false);
    if (done == steps) {
      return true;
    }
  }
  return false;
}

// Goes on from the way that the frame holds; or starts again, if that was found with no demand.
bool Search::find_another_way(const Frame& frame) {
  bool has_demand = true;
  for (std::size_t index = 0; index < frame.last_step(); ++index) {
    const Step& step = frame.rule->steps[index];
    if (const Answer* premise = frame.premises[index]) {
      const PlaceSet demand =
          step.demand[frame.demand] & calculus.judgments[step.judgment].demandable();
      has_demand = has_demand && premise->goal->demand == demand;
    }
  }
  return run(frame, 0, frame.last_step(), has_demand);
}

[[gnu::always_inline]] inline Answer* Search::conclude(const Frame& frame, Goal& goal) {
  const Rule& rule = *frame.rule;
  const std::size_t count = goal.output_count;
  const std::size_t steps = options.record || goal.demand != 0 ? rule.steps.size() : 0;
  const PlaceSet deferred = frame.defers ? calculus.judgments[goal.judgment].deferred : 0;
  auto* answer =
      table.new_answer({&rule, &goal, nullptr, deferred != 0 ? this : nullptr}, count + steps);
  Term* const outputs = outputs_of(*answer);
  for (std::size_t place = 0; place < count; ++place) {
    const bool waits = has_place(deferred, place);
    outputs[place] = waits ? &kUnbuilt : build(store, rule.outputs[place], frame.slots);
  }
  auto* const premises = reinterpret_cast<const Answer**>(outputs + count);
  const std::size_t taken = frame.defers ? rule.searched_steps : steps;
  copy_few<const Answer*>({frame.premises, taken}, premises);
  if (deferred == 0 && taken < steps) {
    std::fill(premises + taken, premises + steps, nullptr);
  }
  if (options.uses != nullptr) [[unlikely]] {
    note_use(*answer);
  }
  return answer;
}

[[gnu::noinline]] void Search::note_use(const Answer& answer) const {
  ++(*options.uses)[answer.rule->serial];
  if (options.watcher != nullptr && *options.watcher) {
    (*options.watcher)(answer);
  }
}

// Whether it differs, in a demanded output, from each answer that its goal has.
bool Search::is_new(const Answer& answer) {
  const Goal& goal = *answer.goal;
  const Terms outputs(outputs_of(answer), goal.output_count);
  for (const Answer* known = goal.first; known != nullptr; known = known->next) {
    if (!budget.take_step()) {
      return false;
    }
    const Terms others(outputs_of(*known), outputs.size());
    if (calculus.judgments[goal.judgment].new_names == 0
            ? agree(store, others, outputs, goal.demand)
            : agree_but_for_new_names(store, goal.inputs(), others, outputs, goal.demand)) {
      return false;
    }
  }
  return true;
}

[[gnu::always_inline]] inline bool Search::take_outputs(const Frame& frame, const Step& step,
                                                        const Answer& answer) {
  if ((step.reads_deferred || !frame.defers) && answer.finisher != nullptr &&
      answer.goal->output_count != 0 && !finish(*this, answer)) {
    return false;
  }
  copy_few<Term>({outputs_of(answer), answer.goal->output_count}, frame.slots + step.first_slot);
  if (step.takes_new_names) [[unlikely]] {
    keep_new_names_apart(store, frame, step, answer);
  }
  return match_by_moves(store, step.moves, step.outputs, frame.slots, step.first_slot);
}

bool Search::run(const Frame& frame, std::size_t first, std::size_t last, bool retry,
                 Attempt* furthest) {
  std::size_t done = retry ? last : first;
  for (; !budget.is_halted() && (!retry || backtrack(frame, first, done)); retry = true) {
    done = advance(frame, done, last, false);
    if (done == last) {
      return true;
    }
    if (furthest != nullptr && (furthest->rule == nullptr || done > furthest->step)) {
      *furthest = {frame.rule,
                   done,
                   {frame.slots, frame.slots + frame.rule->steps[done].first_slot},
                   {frame.premises, frame.premises + done}};
    }
  }
  return false;
}

// The first step that does not hold, or `last`. With `cuts`, a step looks at one answer only.
[[gnu::always_inline]] inline std::size_t Search::advance(const Frame& frame, std::size_t from,
                                                          std::size_t last, bool cuts) {
  const Step* const steps = frame.rule->steps.data();
  while (from < last && take_step(frame, steps[from], frame.premises[from], cuts)) {
    ++from;
  }
  return from;
}

// Takes another answer for the last of the steps that are done which has one.
[[gnu::always_inline]] inline bool Search::backtrack(const Frame& frame, std::size_t first,
                                                     std::size_t& done) {
  for (; done > first && !budget.is_halted(); --done) {
    const Answer*& premise = frame.premises[done - 1];
    if (premise != nullptr) {
      premise = matching_answer(frame, frame.rule->steps[done - 1], after(*premise->goal, premise));
    }
    if (premise != nullptr) {
      return true;
    }
  }
  return false;
}

[[gnu::always_inline]] inline bool Search::take_step(const Frame& frame, const Step& step,
                                                     const Answer*& premise, bool cuts) {
  premise = nullptr;
  if (step.is_deferred && frame.defers) {
    frame.slots[step.first_slot] = &kUnbuilt;
    return true;
  }
  if (!step.asks_judgment()) {
    const bool holds = side_condition(store, step, frame.slots);
    if (!holds && step.kind == Step::Kind::Lookup && frame.slots[step.first_slot] == nullptr) {
      has_missed_lookup = true;
    }
    return holds != step.negated;
  }
  if (!budget.take_step()) {
    return false;
  }
  Goal* goal = ask(step, frame);
  const Answer* answer = goal == nullptr ? nullptr : after(*goal, nullptr);
  if (answer != nullptr && !take_outputs(frame, step, *answer)) {
    answer = cuts && !step.negated ? nullptr : matching_answer(frame, step, after(*goal, answer));
  }
  if (!step.negated) {
    premise = answer;
    return answer != nullptr;
  }
  if (answer == nullptr && goal != nullptr && goal->state != Goal::State::Complete) {
    budget.halt(Code::NegationLoop);
  }
  return answer == nullptr && !budget.is_halted();
}

const Answer* Search::matching_answer(const Frame& frame, const Step& step, const Answer* answer) {
  while (answer != nullptr && !take_outputs(frame, step, *answer)) {
    answer = after(*answer->goal, answer);
  }
  return answer;
}

}  // namespace fand::detail
