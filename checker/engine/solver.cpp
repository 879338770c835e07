#include "checker/engine/solver.h"

#include <algorithm>
#include <bit>
#include <new>
#include <utility>

#include "checker/base/deep_stack.h"
#include "checker/base/few.h"
#include "checker/engine/answer_layout.h"
#include "checker/engine/patterns.h"
#include "checker/terms/free_names.h"

namespace fand {
namespace {

using detail::kUnbuilt;
using detail::outputs_of;

bool agree(Store& store, Terms left, Terms right, PlaceSet places) {
  for (std::size_t place = 0; place < left.size(); ++place) {
    if (has_place(places, place) && !equal(store, left[place], right[place])) {
      return false;
    }
  }
  return true;
}

constexpr std::size_t kAnyNumber = std::dynamic_extent;
constexpr std::uint64_t kEveryRule = ~std::uint64_t{0};

}  // namespace

Solver::Solver(const Calculus& calculus, Store& store, const SearchOptions& options)
    : calculus_(calculus),
      store_(store),
      options_(options),
      constructors_(calculus.grammar.productions.size()) {
  options_.defer = options.defer && options.record && options.uses == nullptr;
}

void Solver::clear() {
  arena_.clear();
  frames_.clear();
  table_.clear();
  waiting_.clear();
  steps_ = 0;
  repeated_steps_ = 0;
  visits_ = 0;
  has_met_cycle_ = false;
  has_missed_lookup_ = false;
  earliest_cycle_ = kNoCycle;
  halted_.reset();
}

inline bool Solver::defers(const Judgment& judgment, PlaceSet demand) const {
  return options_.defer && (judgment.deferred & demand) == 0;
}

// The first rule, from the one with this number on, whose conclusion matches the inputs. Those are
// also in the first slots, after which it binds its own.
template <std::size_t N>
[[gnu::always_inline]] inline const Rule* Solver::fitting_rule(const Judgment& judgment,
                                                               std::span<const Term, N> inputs,
                                                               Term* slots, std::size_t from) {
  const std::size_t words = N == kAnyNumber ? judgment.index_words : 1;
  std::uint64_t rules = kEveryRule << (from % 64);
  for (std::size_t word = from / 64; word < words; ++word, rules = kEveryRule) {
    const std::uint64_t* rows = judgment.index.data() + word;
    for (const Term input : inputs) {
      rules &= rows[input->constructor * words];
      rows += constructors_ * words;
    }
    for (; rules != 0; rules &= rules - 1) {
      const std::size_t number = word * 64 + std::countr_zero(rules);
      if (inputs.empty() && number == judgment.rules.size()) {
        return nullptr;
      }
      const Rule& rule = judgment.rules[number];
      if (match_by_moves(store_, rule.moves, rule.inputs, slots, 0)) {
        return &rule;
      }
    }
  }
  return nullptr;
}

const Rule* Solver::fitting_rule(const Goal& goal, Term* slots, std::size_t from) {
  const Judgment& judgment = calculus_.judgments[goal.judgment];
  const auto among_rules = [&](auto inputs) { return fitting_rule(judgment, inputs, slots, from); };
  return judgment.index_words == 1 ? with_known_count(goal.inputs(), among_rules)
                                   : among_rules(goal.inputs());
}

template <std::size_t N>
[[gnu::always_inline]] inline Goal& Solver::new_goal(JudgmentId id, std::span<const Term, N> inputs,
                                                     PlaceSet demand) {
  Goal* goal = new (arena_.allocate(sizeof(Goal) + inputs.size_bytes()))
      Goal{.judgment = id,
           .demand = demand,
           .input_count = static_cast<std::uint8_t>(inputs.size()),
           .output_count = static_cast<std::uint8_t>(calculus_.judgments[id].outputs.size())};
  copy_few<Term>(inputs, reinterpret_cast<Term*>(goal + 1));
  return *goal;
}

template <std::size_t N>
[[gnu::always_inline]] inline Goal& Solver::tabled_goal(JudgmentId id,
                                                        std::span<const Term, N> inputs,
                                                        PlaceSet demand) {
  std::uint64_t key = std::uint64_t{id} << 8 | demand;
  for (const Term input : inputs) {
    key = key * kSpread + reinterpret_cast<std::uintptr_t>(input);
  }
  // A walk along a long term meets addresses, and so keys, that are evenly spaced. Fetching the
  // place of a goal further on hides the wait for a table that has outgrown the cache.
  if (table_.is_large()) {
    constexpr std::uint64_t kAhead = 6;
    const std::uint64_t stride = key - std::exchange(last_keys_[id % last_keys_.size()], key);
    table_.prefetch(static_cast<std::uint32_t>(mix(0, key + kAhead * stride)));
  }
  const auto equals = [&](const Goal& other) {
    return other.judgment == id && other.demand == demand &&
           same_few<Term>(inputs, other.inputs().data());
  };
  return *table_.intern(static_cast<std::uint32_t>(mix(0, key)), equals,
                        [&] { return &new_goal(id, inputs, demand); });
}

Goal& Solver::goal(JudgmentId id, Terms inputs, PlaceSet demand) {
  demand &= calculus_.judgments[id].demandable();
  return *with_known_count(inputs, [&](auto few) { return &tabled_goal(id, few, demand); });
}

Goal& Solver::goal_of(const Step& step, const Term* slots, PlaceSet demand) {
  std::vector<Term> inputs;
  inputs.reserve(step.inputs.size());
  for (const Pattern& input : step.inputs) {
    inputs.push_back(build(store_, input, slots));
  }
  return goal(step.judgment, inputs, step.demand[demand]);
}

const Answer* Solver::first(Goal& goal) {
  const Answer* answer = after(goal, nullptr);
  throw_if_halted();
  return answer;
}

const Answer* Solver::next(const Answer& answer) {
  const Answer* following = after(*answer.goal, &answer);
  throw_if_halted();
  return following;
}

[[gnu::always_inline]] inline const Answer* Solver::after(Goal& goal, const Answer* previous) {
  if (const Answer* known = previous == nullptr ? goal.first : previous->next) {
    return known;
  }
  if (goal.state == Goal::State::Open) {
    return resume(goal, previous);
  }
  if (goal.state != Goal::State::Complete) {
    earliest_cycle_ = std::min(earliest_cycle_, goal.visit);
    has_met_cycle_ = true;
  }
  return nullptr;
}

// A step's goal, searched as far as its first answer. Null for one that fits no rule, and so is not
// worth making. One that a rule settles with nothing to search needs no table.
template <std::size_t N>
[[gnu::noinline]] Goal* Solver::ask(const Step& step, const Frame& asker) {
  const Judgment& judgment = calculus_.judgments[step.judgment];
  const PlaceSet demand = step.demand[asker.demand] & judgment.demandable();
  const Room room(frames_, judgment.frame_size, judgment.most_steps);
  Frame frame = room.frame(nullptr, demand, defers(judgment, demand));
  const std::span<const Term, N> inputs(frame.slots, step.inputs.size());
  for (std::size_t place = 0; place < inputs.size(); ++place) {
    frame.slots[place] = build(store_, step.inputs[place], asker.slots);
  }
  frame.rule = fitting_rule(judgment, inputs, frame.slots, 0);
  if (frame.rule == nullptr && judgment.has_rules()) {
    return nullptr;
  }
  if (frame.rule != nullptr && frame.last_step() == 0 &&
      (frame.rule->is_last || frame.demand == 0)) {
    Goal& settled = new_goal(step.judgment, inputs, demand);
    settled.state = Goal::State::Complete;
    settled.first = conclude(frame, settled);
    return &settled;
  }
  // A goal that leads to no recursion is cheaper to solve again than to look up.
  Goal& goal = frame.rule == nullptr || frame.rule->is_tabled
                   ? tabled_goal(step.judgment, inputs, demand)
                   : new_goal(step.judgment, inputs, demand);
  if (goal.first == nullptr && goal.state == Goal::State::Open) {
    if (judgment.shares_closed_goals) {
      borrow_answer(goal);
    }
    if (goal.state == Goal::State::Open) {
      start(goal, frame);
    }
  }
  return &goal;
}

[[gnu::noinline]] const Answer* Solver::start(Goal& goal, Frame& frame) {
  return extend(goal, frame, nullptr);
}

// An answer's premises say where its search stood, so `last` is all that is needed to go on.
const Answer* Solver::resume(Goal& goal, const Answer* last) {
  const Judgment& judgment = calculus_.judgments[goal.judgment];
  const Room room(frames_, judgment.frame_size, judgment.most_steps);
  Frame frame = room.frame(nullptr, goal.demand, defers(judgment, goal.demand));
  copy_few(goal.inputs(), frame.slots);
  const bool has_rule = last != nullptr && last->rule != nullptr;
  frame.rule = fitting_rule(goal, frame.slots, has_rule ? last->rule - judgment.rules.data() : 0);
  return last == nullptr ? start(goal, frame) : extend(goal, frame, last);
}

// Looks for one more answer than `last`, the newest so far, starting with the frame's rule.
[[gnu::always_inline]] inline const Answer* Solver::extend(Goal& goal, Frame& frame,
                                                           const Answer* last) {
  if (stack_is_low()) {
    halt(Code::TooDeep);
    return nullptr;
  }
  goal.state = Goal::State::Running;
  goal.visit = ++visits_;
  const std::uint32_t outer_cycle = std::exchange(earliest_cycle_, kNoCycle);
  const std::size_t waiting_before = waiting_.size();

  const Answer* found = search(goal, frame, last);
  if (found == nullptr && last != nullptr && goal.met_cycle) {
    goal.met_cycle = false;
    frame.rule = fitting_rule(goal, frame.slots, 0);
    found = search(goal, frame, nullptr);
  }
  if (found != nullptr) {
    if (has_met_cycle_ && found->rule != nullptr) [[unlikely]] {
      check_order(frame, goal, *found);
    }
    (last == nullptr ? goal.first : const_cast<Answer*>(last)->next) = found;
  }
  const std::uint32_t visit = goal.visit;
  settle(goal, found != nullptr, waiting_before);
  earliest_cycle_ = std::min(outer_cycle, earliest_cycle_ < visit ? earliest_cycle_ : kNoCycle);
  return found;
}

// Goals that began waiting during this one's search share its fate.
[[gnu::always_inline]] inline void Solver::settle(Goal& goal, bool found,
                                                  std::size_t waiting_before) {
  goal.met_cycle = goal.met_cycle || earliest_cycle_ != kNoCycle;
  if (!found && earliest_cycle_ < goal.visit) {
    goal.state = Goal::State::Waiting;
    goal.visit = earliest_cycle_;
    waiting_.push_back(&goal);
    return;
  }
  goal.state = found && goal.demand != 0 ? Goal::State::Open : Goal::State::Complete;
  for (; waiting_.size() > waiting_before; waiting_.pop_back()) {
    waiting_.back()->state = found ? Goal::State::Open : Goal::State::Complete;
  }
}

[[gnu::always_inline]] inline const Answer* Solver::search(Goal& goal, Frame& frame,
                                                           const Answer* last) {
  const Judgment& judgment = calculus_.judgments[goal.judgment];
  if (frame.rule == nullptr) {
    return last == nullptr && !judgment.has_rules() ? apply_primitive(goal) : nullptr;
  }
  while (frame.rule != nullptr && !halted_) {
    // An equation applies only if those before it do not, and one that met a cycle yet may.
    const bool is_earlier_open = earliest_cycle_ != kNoCycle;
    const Answer* answer = apply(frame, goal, std::exchange(last, nullptr));
    if (is_earlier_open && answer != nullptr && judgment.is_function) [[unlikely]] {
      halt(Code::NegationLoop);
    }
    if (answer != nullptr || frame.rule->is_last) {
      return answer;
    }
    frame.rule = fitting_rule(goal, frame.slots, frame.rule - judgment.rules.data() + 1);
  }
  return nullptr;
}

const Answer* Solver::apply_primitive(Goal& goal) {
  const Judgment& judgment = calculus_.judgments[goal.judgment];
  if (judgment.external &&
      (options_.externals == nullptr || !options_.externals->contains(judgment.name))) {
    throw_external(judgment.name);
  }
  const Term output = judgment.external
                          ? options_.externals->at(judgment.name)(*this, goal.inputs())
                          : judgment.primitive(store_, goal.inputs());
  if (output == nullptr) {
    return nullptr;
  }
  auto* answer = new (arena_.allocate(sizeof(Answer) + sizeof(Term))) Answer{nullptr, &goal};
  new (answer + 1) Term(output);
  return answer;
}

[[gnu::always_inline]] inline const Answer* Solver::apply(const Frame& frame, Goal& goal,
                                                          const Answer* last) {
  const std::size_t steps = frame.last_step();
  bool holds = false;
  if (last != nullptr) {
    holds = replay(frame, *last) && find_another_way(frame);
  } else if (frame.is_wasteful() && !frame.rule->descends) {
    // On a cycle, the order of the answers depends on which goal is asked first.
    holds = run(frame.without_demand(), 0, steps, false) && run(frame, 0, steps, false);
  } else {
    const std::size_t done = advance(frame, 0, steps, frame.is_wasteful());
    holds = done == steps || recover(frame, done);
  }
  for (; holds; holds = find_another_way(frame)) {
    Answer* answer = conclude(frame, goal);
    if (goal.first == nullptr || is_new(*answer)) {
      return answer;
    }
    arena_.rewind(answer, sizeof(Answer));
  }
  return nullptr;
}

// Looks for a way through a rule, after the first answers to its premises led to a step that fails.
// Where spare answers may be of no help, it looks with no demand, which finds the same way first.
bool Solver::recover(const Frame& frame, std::size_t failed) {
  const std::size_t steps = frame.last_step();
  if (frame.is_wasteful()) {
    return run(frame.without_demand(), 0, steps, false);
  }
  for (std::size_t done = failed; go_back(frame, 0, done);) {
    done = advance(frame, done, steps, false);
    if (done == steps) {
      return true;
    }
  }
  return false;
}

// Goes on from the way that the frame holds; or starts again, if that was found with no demand.
bool Solver::find_another_way(const Frame& frame) {
  bool has_demand = true;
  for (std::size_t index = 0; index < frame.last_step(); ++index) {
    const Step& step = frame.rule->steps[index];
    if (const Answer* premise = frame.premises[index]) {
      const PlaceSet demand =
          step.demand[frame.demand] & calculus_.judgments[step.judgment].demandable();
      has_demand = has_demand && premise->goal->demand == demand;
    }
  }
  return run(frame, 0, frame.last_step(), has_demand);
}

[[gnu::always_inline]] inline Answer* Solver::conclude(const Frame& frame, Goal& goal) {
  const Rule& rule = *frame.rule;
  const std::size_t count = goal.output_count;
  const std::size_t steps = options_.record || goal.demand != 0 ? rule.steps.size() : 0;
  const PlaceSet deferred = frame.defers ? calculus_.judgments[goal.judgment].deferred : 0;
  auto* answer = new (arena_.allocate(sizeof(Answer) + (count + steps) * sizeof(void*)))
      Answer{&rule, &goal, nullptr, deferred != 0 ? place_.get() : nullptr};
  Term* const outputs = outputs_of(*answer);
  for (std::size_t place = 0; place < count; ++place) {
    const bool waits = has_place(deferred, place);
    outputs[place] = waits ? &kUnbuilt : build(store_, rule.outputs[place], frame.slots);
  }
  auto* const premises = reinterpret_cast<const Answer**>(outputs + count);
  const std::size_t taken = frame.defers ? rule.searched_steps : steps;
  copy_few<const Answer*>({frame.premises, taken}, premises);
  if (deferred == 0 && taken < steps) {
    std::fill(premises + taken, premises + steps, nullptr);
  }
  if (options_.uses != nullptr) {
    ++(*options_.uses)[rule.serial];
  }
  return answer;
}

// Whether it differs, in a demanded output, from each answer that its goal has.
bool Solver::is_new(const Answer& answer) {
  const Goal& goal = *answer.goal;
  const Terms outputs(outputs_of(answer), goal.output_count);
  for (const Answer* known = goal.first; known != nullptr; known = known->next) {
    if (++steps_ > options_.steps) {
      halt(Code::StepLimit);
      return false;
    }
    const Terms others(outputs_of(*known), outputs.size());
    if (calculus_.judgments[goal.judgment].new_names == 0
            ? agree(store_, others, outputs, goal.demand)
            : agree_but_for_new_names(store_, goal.inputs(), others, outputs, goal.demand)) {
      return false;
    }
  }
  return true;
}

[[gnu::always_inline]] inline bool Solver::take_outputs(const Frame& frame, const Step& step,
                                                        const Answer& answer) {
  if ((step.reads_deferred || !frame.defers) && answer.finisher != nullptr &&
      answer.goal->output_count != 0 && !finish(answer)) {
    return false;
  }
  copy_few<Term>({outputs_of(answer), answer.goal->output_count}, frame.slots + step.first_slot);
  if (step.takes_new_names) [[unlikely]] {
    keep_new_names_apart(frame, step, answer);
  }
  return match_by_moves(store_, step.moves, step.outputs, frame.slots, step.first_slot);
}

// Runs the steps from `first` up to `last`, and on a failure goes back to the last one that has
// another answer. With `retry` it starts by going back from the end.
bool Solver::run(const Frame& frame, std::size_t first, std::size_t last, bool retry,
                 Attempt* furthest) {
  std::size_t done = retry ? last : first;
  for (; !halted_ && (!retry || go_back(frame, first, done)); retry = true) {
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

// The first step that does not hold, or `last`. In haste, a step looks at one answer only.
[[gnu::always_inline]] inline std::size_t Solver::advance(const Frame& frame, std::size_t from,
                                                          std::size_t last, bool is_hasty) {
  const Step* const steps = frame.rule->steps.data();
  while (from < last && enter(frame, steps[from], frame.premises[from], is_hasty)) {
    ++from;
  }
  return from;
}

// Takes another answer for the last of the steps that are done which has one.
[[gnu::always_inline]] inline bool Solver::go_back(const Frame& frame, std::size_t first,
                                                   std::size_t& done) {
  for (; done > first && !halted_; --done) {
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

[[gnu::always_inline]] inline bool Solver::enter(const Frame& frame, const Step& step,
                                                 const Answer*& premise, bool is_hasty) {
  premise = nullptr;
  if (step.is_deferred && frame.defers) {
    frame.slots[step.first_slot] = &kUnbuilt;
    return true;
  }
  if (!step.asks_judgment()) {
    const bool holds = side_condition(store_, step, frame.slots);
    if (!holds && step.kind == Step::Kind::Lookup && frame.slots[step.first_slot] == nullptr) {
      has_missed_lookup_ = true;
    }
    return holds != step.negated;
  }
  if (++steps_ > options_.steps) {
    halt(Code::StepLimit);
    return false;
  }
  Goal* goal = nullptr;
  switch (step.indexed_inputs) {
    case 1:
      goal = ask<1>(step, frame);
      break;
    case 2:
      goal = ask<2>(step, frame);
      break;
    case 3:
      goal = ask<3>(step, frame);
      break;
    default:
      goal = ask<kAnyNumber>(step, frame);
  }
  const Answer* answer = goal == nullptr ? nullptr : after(*goal, nullptr);
  if (answer != nullptr && !take_outputs(frame, step, *answer)) {
    answer =
        is_hasty && !step.negated ? nullptr : matching_answer(frame, step, after(*goal, answer));
  }
  if (!step.negated) {
    premise = answer;
    return answer != nullptr;
  }
  if (answer == nullptr && goal != nullptr && goal->state != Goal::State::Complete) {
    halt(Code::NegationLoop);
  }
  return answer == nullptr && !halted_;
}

// The first answer, from this one on, whose outputs match the step's. It binds their slots.
const Answer* Solver::matching_answer(const Frame& frame, const Step& step, const Answer* answer) {
  while (answer != nullptr && !take_outputs(frame, step, *answer)) {
    answer = after(*answer->goal, answer);
  }
  return answer;
}

void Solver::halt(Code reason) {
  halted_ = halted_.value_or(reason);
}

void Solver::throw_if_halted() const {
  if (halted_ == Code::TooDeep) {
    throw_too_deep();
  }
  if (halted_ == Code::StepLimit) {
    throw_step_limit("the search", options_.steps);
  }
  if (halted_ == Code::WrongSort) {
    throw Error(Diagnostic(Code::WrongSort, "a goal holds a term that is not of its place's sort"));
  }
  if (halted_ == Code::UnorderedAnswers) {
    throw_unordered_answers();
  }
  if (halted_) {
    throw_negation_loop();
  }
}

}  // namespace fand
