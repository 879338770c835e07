// The solver's ways to run one rule, or a part of one, with every slot built for the caller to see.

#include <algorithm>

#include "checker/engine/patterns.h"
#include "checker/engine/solver.h"

namespace fand {

std::vector<Term> Solver::instance(const Answer& answer) {
  if (answer.finisher != nullptr && answer.goal->output_count == 0) {
    finish_or_throw(answer);
  }
  const Room room(frames_, *answer.rule);
  const Frame frame = room.frame(answer.rule, answer.goal->demand);
  match_all(store_, frame.rule->inputs, answer.goal->inputs().data(), frame.slots, 0);
  despite_halt([&] { replay(frame, answer); });
  return {frame.slots, frame.slots + frame.rule->slots.size()};
}

std::optional<Attempt> Solver::attempt(const Rule& rule, const Goal& goal) {
  const Room room(frames_, rule);
  const Frame frame = room.frame(&rule, goal.demand);
  Attempt furthest;
  if (match_all(store_, rule.inputs, goal.inputs().data(), frame.slots, 0)) {
    run(frame, 0, rule.steps.size(), false, &furthest);
  }
  throw_if_halted();
  return furthest.rule == nullptr ? std::nullopt : std::optional(std::move(furthest));
}

std::optional<std::vector<Term>> Solver::satisfy(const Rule& rule, Terms inputs) {
  const Room room(frames_, rule);
  const Frame frame = room.frame(&rule, 0);
  std::optional<std::vector<Term>> slots;
  if (match_all(store_, rule.inputs, inputs.data(), frame.slots, 0) &&
      run(frame, 0, rule.steps.size(), false)) {
    slots.emplace(frame.slots, frame.slots + rule.slots.size());
  }
  throw_if_halted();
  return slots;
}

Trial Solver::try_out(const Proposition& proposition, Terms values, std::size_t most_instances) {
  const Room room(frames_, proposition.rule);
  const Frame frame = room.frame(&proposition.rule, 0);
  const std::size_t middle = proposition.premise_steps;
  std::ranges::copy(values, frame.slots);
  Trial trial;
  while (!trial.counterexample && trial.instances < most_instances &&
         run(frame, 0, middle, trial.instances > 0)) {
    ++trial.instances;
    if (Attempt furthest; !run(frame, middle, frame.rule->steps.size(), false, &furthest)) {
      trial.counterexample = std::move(furthest);
    }
  }
  throw_if_halted();
  return trial;
}

bool Solver::holds(const Rule& rule, const Step& step, Terms slots) {
  std::vector<Term> frame(rule.frame_size);
  std::ranges::copy(slots, frame.begin());
  return perform(rule, step, frame);
}

bool Solver::perform(const Rule& rule, const Step& step, std::vector<Term>& slots) {
  const Room room(frames_, 0, rule.steps.size());
  Frame frame = room.frame(&rule, 0);
  frame.slots = slots.data();
  const auto index = static_cast<std::size_t>(&step - rule.steps.data());
  const bool result = run(frame, index, index + 1, false);
  throw_if_halted();
  return result;
}

}  // namespace fand
