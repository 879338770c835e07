#include "checker/engine/solver.h"

#include <algorithm>
#include <array>
#include <bit>
#include <new>
#include <utility>

#include "checker/base/deep_stack.h"
#include "checker/base/few.h"
#include "checker/engine/patterns.h"
#include "checker/terms/binding.h"

namespace fand {
namespace {

bool agree(Store& store, Terms left, Terms right, PlaceSet places) {
  for (std::size_t place = 0; place < left.size(); ++place) {
    if (((places >> place) & 1U) != 0 && !equal(store, left[place], right[place])) {
      return false;
    }
  }
  return true;
}

using Inputs = std::array<Term, kMostPlaces>;

inline Terms build_inputs(Store& store, const Step& step, const Term* slots, Inputs& inputs) {
  std::size_t count = 0;
  for (const Pattern& input : step.inputs) {
    inputs[count++] = build(store, input, slots);
  }
  return {inputs.data(), count};
}

}  // namespace

Solver::Solver(const Calculus& calculus, Store& store, const SearchOptions& options)
    : calculus_(calculus),
      store_(store),
      options_(options),
      constructors_(calculus.grammar.productions.size()) {}

void Solver::clear() {
  arena_.clear();
  frames_.clear();
  table_.clear();
  waiting_.clear();
  steps_ = 0;
  visits_ = 0;
  has_met_cycle_ = false;
  earliest_cycle_ = kNoCycle;
  halted_.reset();
}

inline std::uint64_t Solver::candidates(const Judgment& judgment, Terms inputs,
                                        std::size_t word) const {
  const std::uint64_t* rows = judgment.index.data() + word;
  if (inputs.empty()) {
    const std::size_t rest = judgment.rules.size() - word * 64;
    return rest >= 64 ? ~std::uint64_t{0} : (std::uint64_t{1} << rest) - 1;
  }
  std::uint64_t rules = ~std::uint64_t{0};
  for (const Term input : inputs) {
    rules &= rows[input->constructor * judgment.index_words];
    rows += constructors_ * judgment.index_words;
  }
  return rules;
}

inline Goal& Solver::new_goal(JudgmentId id, Terms inputs, PlaceSet demand, std::size_t outputs) {
  Goal* goal = new (arena_.allocate(sizeof(Goal) + inputs.size_bytes()))
      Goal{.judgment = id,
           .demand = demand,
           .input_count = static_cast<std::uint8_t>(inputs.size()),
           .output_count = static_cast<std::uint8_t>(outputs)};
  copy_few(inputs, reinterpret_cast<Term*>(goal + 1));
  return *goal;
}

inline Goal& Solver::tabled_goal(JudgmentId id, Terms inputs, PlaceSet demand,
                                 std::size_t outputs) {
  std::uint64_t hash = mix(id, std::uint64_t{demand} << 16);
  for (const Term input : inputs) {
    hash = mix(hash, input);
  }
  const auto equals = [&](const Goal& other) {
    return other.judgment == id && other.demand == demand &&
           same_few(inputs, other.inputs().data());
  };
  return *table_.intern(static_cast<std::uint32_t>(hash), equals,
                        [&] { return &new_goal(id, inputs, demand, outputs); });
}

Goal& Solver::goal(JudgmentId id, Terms inputs, PlaceSet demand) {
  const Judgment& judgment = calculus_.judgments[id];
  demand &= judgment.demandable();
  // A goal that leads to no recursion is cheaper to solve again than to look up.
  return judgment.index_words == 1 &&
                 (candidates(judgment, inputs, 0) & ~judgment.index.back()) == 0
             ? new_goal(id, inputs, demand, judgment.outputs.size())
             : tabled_goal(id, inputs, demand, judgment.outputs.size());
}

Goal& Solver::goal_of(const Step& step, const Term* slots, PlaceSet demand) {
  Inputs inputs;  // NOLINT(*-member-init): only those set are read.
  return goal(step.judgment, build_inputs(store_, step, slots, inputs), step.demand[demand]);
}

// Most goals fit just one rule, and many fail at its conclusion or need no premise. Those are
// settled here, with no search. Null for one that fails, and so is not worth making.
inline Goal* Solver::ask(const Step& step, const Frame& frame) {
  Inputs built;  // NOLINT(*-member-init): only those set are read.
  const Terms inputs = build_inputs(store_, step, frame.slots, built);
  const Judgment& judgment = calculus_.judgments[step.judgment];
  const PlaceSet demand = step.demand[frame.demand] & judgment.demandable();
  const std::size_t outputs = judgment.outputs.size();
  if (judgment.index_words != 1) {
    return &tabled_goal(step.judgment, inputs, demand, outputs);
  }
  const std::uint64_t rules = candidates(judgment, inputs, 0);
  if (rules == 0) {
    return nullptr;
  }
  const Rule& rule = judgment.rules[std::countr_zero(rules)];
  if ((rules & (rules - 1)) == 0 && (rule.steps.empty() || rule.compares_inputs)) {
    const Arena::Mark mark = frames_.mark();
    const Frame own = frame_for(rule, demand);
    const bool fits = match_all(store_, rule.inputs, inputs.data(), own.slots, 0);
    Goal* settled = nullptr;
    if (fits && rule.steps.empty()) {
      settled = &new_goal(step.judgment, inputs, demand, outputs);
      settled->state = Goal::State::Complete;
      settled->first = conclude(own, *settled);
    }
    frames_.release(mark);
    if (!fits || settled != nullptr) {
      return settled;
    }
  }
  return (rules & ~judgment.index.back()) == 0
             ? &new_goal(step.judgment, inputs, demand, outputs)
             : &tabled_goal(step.judgment, inputs, demand, outputs);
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
    return extend(goal, previous);
  }
  if (goal.state != Goal::State::Complete) {
    earliest_cycle_ = std::min(earliest_cycle_, goal.visit);
    has_met_cycle_ = true;
  }
  return nullptr;
}

// Looks for one more answer than `last`, the newest so far.
const Answer* Solver::extend(Goal& goal, const Answer* last) {
  if (stack_is_low()) {
    halt(Code::TooDeep);
    return nullptr;
  }
  goal.state = Goal::State::Running;
  goal.visit = ++visits_;
  const std::uint32_t outer_cycle = std::exchange(earliest_cycle_, kNoCycle);
  const std::size_t waiting_before = waiting_.size();

  const Answer* found = search(goal, last);
  if (found == nullptr && last != nullptr && goal.met_cycle) {
    goal.met_cycle = false;
    found = search(goal, nullptr);
  }
  if (found != nullptr) {
    // The solver owns every answer, and hands them out as constants.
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

// An answer's premises say where its search stood, so `resume` is all that is needed to go on.
[[gnu::always_inline]] inline const Answer* Solver::search(Goal& goal, const Answer* resume) {
  const Judgment& judgment = calculus_.judgments[goal.judgment];
  if (!judgment.has_rules()) {
    return resume == nullptr ? apply_primitive(goal) : nullptr;
  }
  const std::size_t start = resume == nullptr ? 0 : resume->rule - judgment.rules.data();
  for (std::size_t word = start / 64; word < judgment.index_words; ++word) {
    std::uint64_t rules = candidates(judgment, goal.inputs(), word);
    if (word == start / 64) {
      rules &= ~std::uint64_t{0} << (start % 64);
    }
    for (; rules != 0 && !halted_; rules &= rules - 1) {
      const Rule& rule = judgment.rules[word * 64 + std::countr_zero(rules)];
      if (const Answer* answer = apply(rule, goal, std::exchange(resume, nullptr))) {
        return answer;
      }
    }
  }
  return nullptr;
}

const Answer* Solver::apply_primitive(Goal& goal) {
  const Judgment& judgment = calculus_.judgments[goal.judgment];
  if (judgment.external &&
      (options_.externals == nullptr || !options_.externals->contains(judgment.name))) {
    throw Error(
        Diagnostic(Code::Unsupported,
                   "`" + judgment.name + "` is external, and this command does not supply it"));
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

inline Solver::Frame Solver::frame_for(const Rule& rule, PlaceSet demand) {
  return {rule, demand, frames_.allocate_array<Term>(rule.frame_size),
          frames_.allocate_array<const Answer*>(rule.steps.size())};
}

[[gnu::always_inline]] inline const Answer* Solver::apply(const Rule& rule, Goal& goal,
                                                          const Answer* resume) {
  const Arena::Mark mark = frames_.mark();
  const Frame frame = frame_for(rule, goal.demand);
  const Answer* answer = nullptr;
  const bool needs_trial = resume == nullptr && ((rule.wasteful_demands >> goal.demand) & 1U) != 0;
  if (match_all(store_, rule.inputs, goal.inputs().data(), frame.slots, 0) &&
      (!needs_trial || run({rule, 0, frame.slots, frame.premises}, 0, rule.steps.size(), false))) {
    if (resume != nullptr) {
      replay(frame, *resume);
    }
    for (bool retry = resume != nullptr;
         answer == nullptr && run(frame, 0, rule.steps.size(), retry); retry = true) {
      answer = conclude(frame, goal);
    }
  }
  frames_.release(mark);
  return answer;
}

// Null if the goal already has an answer that agrees on the demanded outputs.
Answer* Solver::conclude(const Frame& frame, Goal& goal) {
  const Rule& rule = frame.rule;
  std::array<Term, kMostOutputs> built{};
  for (std::size_t place = 0; place < goal.output_count; ++place) {
    built[place] = build(store_, rule.outputs[place], frame.slots);
  }
  const Terms outputs(built.data(), goal.output_count);
  if (options_.uses != nullptr) {
    ++(*options_.uses)[rule.serial];
  }
  for (const Answer* known = goal.first; known != nullptr; known = known->next) {
    ++steps_;
    if (agree(store_, known->outputs(), outputs, goal.demand)) {
      return nullptr;
    }
  }
  const std::span<const Answer* const> premises(
      frame.premises, options_.record || goal.demand != 0 ? rule.steps.size() : 0);
  void* block = arena_.allocate(sizeof(Answer) + outputs.size_bytes() + premises.size_bytes());
  auto* answer = new (block) Answer{&rule, &goal};
  auto* const own_outputs = reinterpret_cast<Term*>(answer + 1);
  copy_few(outputs, own_outputs);
  copy_few(premises, reinterpret_cast<const Answer**>(own_outputs + outputs.size()));
  return answer;
}

void Solver::replay(const Frame& frame, const Answer& answer) {
  for (std::size_t index = 0; index < frame.rule.steps.size(); ++index) {
    const Step& step = frame.rule.steps[index];
    frame.premises[index] = answer.premises()[index];
    if (const Answer* premise = frame.premises[index]) {
      match_all(store_, step.outputs, premise->outputs().data(), frame.slots, step.first_slot);
    } else if (!step.negated) {
      side_condition(step, frame.slots);
    }
  }
}

// Runs the steps from `first` up to `last`, and on a failure goes back to the last one that has
// another answer. With `retry` it starts by going back from the end.
bool Solver::run(const Frame& frame, std::size_t first, std::size_t last, bool retry,
                 Attempt* furthest) {
  std::size_t done = retry ? last : first;
  for (bool holds = !retry; !halted_;) {
    if (holds && done == last) {
      return true;
    }
    if (holds) {
      holds = enter(frame, done);
      if (!holds && furthest != nullptr && (furthest->rule == nullptr || done > furthest->step)) {
        const std::size_t bound = frame.rule.steps[done].first_slot;
        *furthest = {&frame.rule,
                     done,
                     {frame.slots, frame.slots + bound},
                     {frame.premises, frame.premises + done}};
      }
    } else if (done == first) {
      return false;
    } else {
      const Answer* previous = frame.premises[--done];
      holds = previous != nullptr && take_next_answer(frame, done, *previous->goal, previous);
    }
    done += holds ? 1 : 0;
  }
  return false;
}

bool Solver::enter(const Frame& frame, std::size_t index) {
  const Step& step = frame.rule.steps[index];
  frame.premises[index] = nullptr;
  if (!step.asks_judgment()) {
    return side_condition(step, frame.slots) != step.negated;
  }
  if (++steps_ > options_.steps) {
    halt(Code::StepLimit);
    return false;
  }
  Goal* const asked = ask(step, frame);
  const bool holds = asked != nullptr && take_next_answer(frame, index, *asked, nullptr);
  if (step.negated) {
    frame.premises[index] = nullptr;
    if (!holds && asked != nullptr && asked->state != Goal::State::Complete) {
      halt(Code::NegationLoop);
    }
  }
  return holds != step.negated;
}

[[gnu::always_inline]] inline bool Solver::take_next_answer(const Frame& frame, std::size_t index,
                                                            Goal& goal, const Answer* previous) {
  const Step& step = frame.rule.steps[index];
  for (const Answer* answer = after(goal, previous); answer != nullptr;
       answer = after(goal, answer)) {
    if (match_all(store_, step.outputs, answer->outputs().data(), frame.slots, step.first_slot)) {
      frame.premises[index] = answer;
      return true;
    }
  }
  return false;
}

bool Solver::side_condition(const Step& step, Term* slots) {
  const auto input = [&](std::size_t place) { return build(store_, step.inputs[place], slots); };
  Term output = nullptr;
  switch (step.kind) {
    case Step::Kind::Occurs:
      return occurs_free(store_, input(0)->level(), input(1));
    case Step::Kind::Lookup:
      output = store_.contexts().find(input(0), input(1)->level());
      break;
    case Step::Kind::Fresh: {
      Level highest = 0;
      for (const Term earlier : Terms(slots, step.first_slot)) {
        highest = std::max(highest, earlier->highest_free);
      }
      output = store_.name(highest + 1, step.outputs[0].text);
      break;
    }
    default:
      output = input(0);
  }
  return output != nullptr && match_all(store_, step.outputs, &output, slots, step.first_slot);
}

std::vector<Term> Solver::instance(const Answer& answer) {
  const Arena::Mark mark = frames_.mark();
  const Frame frame = frame_for(*answer.rule, answer.goal->demand);
  match_all(store_, frame.rule.inputs, answer.goal->inputs().data(), frame.slots, 0);
  replay(frame, answer);
  std::vector<Term> slots(frame.slots, frame.slots + frame.rule.slots.size());
  frames_.release(mark);
  return slots;
}

std::optional<Attempt> Solver::attempt(const Rule& rule, const Goal& goal) {
  const Arena::Mark mark = frames_.mark();
  const Frame frame = frame_for(rule, goal.demand);
  Attempt furthest;
  if (match_all(store_, rule.inputs, goal.inputs().data(), frame.slots, 0)) {
    run(frame, 0, rule.steps.size(), false, &furthest);
  }
  frames_.release(mark);
  throw_if_halted();
  return furthest.rule == nullptr ? std::nullopt : std::optional(std::move(furthest));
}

std::optional<std::vector<Term>> Solver::satisfy(const Rule& rule, Terms inputs) {
  const Arena::Mark mark = frames_.mark();
  const Frame frame = frame_for(rule, 0);
  std::optional<std::vector<Term>> slots;
  if (match_all(store_, rule.inputs, inputs.data(), frame.slots, 0) &&
      run(frame, 0, rule.steps.size(), false)) {
    slots.emplace(frame.slots, frame.slots + rule.slots.size());
  }
  frames_.release(mark);
  throw_if_halted();
  return slots;
}

Trial Solver::try_out(const Proposition& proposition, Terms values, std::size_t most_instances) {
  const Arena::Mark mark = frames_.mark();
  const Frame frame = frame_for(proposition.rule, 0);
  const std::size_t middle = proposition.premise_steps;
  std::ranges::copy(values, frame.slots);
  Trial trial;
  while (!trial.counterexample && trial.instances < most_instances &&
         run(frame, 0, middle, trial.instances > 0)) {
    ++trial.instances;
    if (Attempt furthest; !run(frame, middle, frame.rule.steps.size(), false, &furthest)) {
      trial.counterexample = std::move(furthest);
    }
  }
  frames_.release(mark);
  throw_if_halted();
  return trial;
}

bool Solver::holds(const Rule& rule, const Step& step, Terms slots) {
  std::vector<Term> frame(rule.frame_size);
  std::ranges::copy(slots, frame.begin());
  return perform(rule, step, frame);
}

bool Solver::perform(const Rule& rule, const Step& step, std::vector<Term>& slots) {
  const Arena::Mark mark = frames_.mark();
  const Frame frame{rule, 0, slots.data(),
                    frames_.allocate_array<const Answer*>(rule.steps.size())};
  const bool result = enter(frame, static_cast<std::size_t>(&step - rule.steps.data()));
  frames_.release(mark);
  throw_if_halted();
  return result;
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
  if (halted_) {
    throw Error(Diagnostic(Code::NegationLoop, "a goal depends on its own negation")
                    .note("rules that lead from `not P` back to P do not say whether it holds"));
  }
}

}  // namespace fand
