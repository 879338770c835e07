#include "checker/engine/solver.h"

#include <algorithm>

#include "checker/engine/patterns.h"
#include "checker/engine/search.h"
#include "checker/unification/narrowing.h"

namespace fand {

using detail::Frame;
using detail::FrameMemory;

void Answer::finish(PlaceSet places) const {
  detail::Search& search = *finisher;
  if (places == kAllOutputs || (places & search.calculus.judgments[goal->judgment].deferred) != 0) {
    despite_halt(search, [&] { detail::finish(search, *this); });
  }
}

Solver::Solver(const Calculus& calculus, Store& store, const SearchOptions& options)
    : calculus_(calculus),
      store_(store),
      search_(std::make_unique<detail::Search>(calculus, store, options, *this)) {}

Solver::Solver(Solver&& other) noexcept
    : calculus_(other.calculus_), store_(other.store_), search_(std::move(other.search_)) {
  search_->owner = this;
}

Solver::~Solver() = default;

std::uint64_t Solver::steps() const {
  return search_->budget.steps();
}

bool Solver::has_met_cycle() const {
  return search_->table.has_met_cycle();
}

const SearchOptions& Solver::options() const {
  return search_->options;
}

void Solver::limit_steps(std::uint64_t most) {
  search_->options.steps = most;
  search_->budget.limit_steps(most);
}

void Solver::clear() {
  search_->clear();
}

Goal& Solver::goal(JudgmentId id, Terms inputs, PlaceSet demand) {
  return search_->goal(id, inputs, demand);
}

Goal& Solver::goal_with(JudgmentId id, Terms inputs, Terms outputs, PlaceSet demand) {
  Goal& goal = search_->table.untabled(id, inputs, demand & calculus_.judgments[id].demandable());
  search_->host.wanted[&goal].assign(outputs.begin(), outputs.end());
  return goal;
}

unification::Host& Solver::host() {
  return search_->host;
}

const unification::Proof* Solver::proof_of(const Answer& answer) const {
  const auto found = search_->host.derived.find(&answer);
  return found == search_->host.derived.end() ? nullptr : found->second;
}

std::vector<std::string> Solver::assumptions() const {
  std::vector<std::string> texts;
  for (const JudgmentId id : search_->host.assumed) {
    const Judgment& judgment = calculus_.judgments[id];
    texts.push_back("`" + calculus_.judgments[judgment.decided_by.value_or(id)].name +
                    "` decides `" + judgment.name + "`");
  }
  return texts;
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
  const Answer* answer = search_->answer_after(goal, nullptr);
  search_->budget.throw_if_halted();
  return answer;
}

const Answer* Solver::next(const Answer& answer) {
  const Answer* following = search_->answer_after(*answer.goal, &answer);
  search_->budget.throw_if_halted();
  return following;
}

std::vector<Term> Solver::instance(const Answer& answer) {
  if (answer.finisher != nullptr && answer.goal->output_count == 0) {
    static_cast<void>(answer.outputs());
  }
  const FrameMemory memory(search_->frames, *answer.rule);
  const Frame frame = memory.frame(answer.rule, answer.goal->demand);
  match_all(store_, frame.rule->inputs, answer.goal->inputs().data(), frame.slots, 0);
  despite_halt(*search_, [&] { replay(*search_, frame, answer); });
  return {frame.slots, frame.slots + frame.rule->slots.size()};
}

std::optional<Attempt> Solver::attempt(const Rule& rule, const Goal& goal) {
  const FrameMemory memory(search_->frames, rule);
  const Frame frame = memory.frame(&rule, goal.demand);
  Attempt furthest;
  if (match_all(store_, rule.inputs, goal.inputs().data(), frame.slots, 0)) {
    search_->run(frame, 0, rule.steps.size(), false, &furthest);
  }
  search_->budget.throw_if_halted();
  return furthest.rule == nullptr ? std::nullopt : std::optional(std::move(furthest));
}

std::optional<std::vector<Term>> Solver::satisfy(const Rule& rule, Terms inputs) {
  const FrameMemory memory(search_->frames, rule);
  const Frame frame = memory.frame(&rule, 0);
  std::optional<std::vector<Term>> slots;
  if (match_all(store_, rule.inputs, inputs.data(), frame.slots, 0) &&
      search_->run(frame, 0, rule.steps.size(), false)) {
    slots.emplace(frame.slots, frame.slots + rule.slots.size());
  }
  search_->budget.throw_if_halted();
  return slots;
}

Trial Solver::try_way(const Proposition& proposition, const unification::Solution& way) {
  const Proposition& rest = *proposition.given_premises;
  std::vector<Term> values(way.values.begin(), way.values.begin() + std::ssize(rest.variables));
  std::ranges::replace(values, nullptr, store_.hole(""));
  Trial trial = try_out(rest, values, 1);
  trial.premises = way.proofs;
  return trial;
}

Trial Solver::try_out(const Proposition& proposition, Terms values, std::size_t most_instances) {
  return try_ways(proposition, values, most_instances, false);
}

Trial Solver::sample_ways(const Proposition& proposition, Terms values,
                          std::size_t most_instances) {
  return try_ways(proposition, values, most_instances, true);
}

Trial Solver::try_ways(const Proposition& proposition, Terms values, std::size_t most,
                       bool is_sample) {
  if (proposition.given_premises) {
    Trial trial;
    std::set<std::vector<Term>> tried;
    unification::Narrowing narrowing(search_->host);
    narrowing.believes_algorithms = false;
    narrowing.satisfy(*proposition.lines, proposition.premises(), values, [&](const auto& way) {
      trial = tried.insert(way.values).second ? try_way(proposition, way) : trial;
      trial.instances = tried.size();
      // With nothing to bind but the variables, one way is all.
      return trial.counterexample || trial.instances >= most ||
             proposition.given_premises->variables.size() == values.size();
    });
    return trial;
  }
  const FrameMemory memory(search_->frames, proposition.rule);
  const Frame frame = memory.frame(&proposition.rule, 0);
  const std::size_t middle = proposition.premise_steps;
  std::ranges::copy(values, frame.slots);
  Trial trial;
  while (!trial.counterexample && trial.instances < most &&
         search_->run(frame, 0, middle, trial.instances > 0)) {
    ++trial.instances;
    if (proposition.conclusions_unify) {
      trial.counterexample = refute_by_unification(*search_, proposition, frame);
    } else if (Attempt furthest;
               !search_->run(frame, middle, frame.rule->steps.size(), false, &furthest)) {
      trial.counterexample = std::move(furthest);
    }
    search_->budget.throw_if_halted();
  }
  if (!is_sample || trial.instances == 0 || steps() <= options().steps) {
    search_->budget.throw_if_halted();
  }
  return trial;
}

bool Solver::holds(const Rule& rule, const Step& step, Terms slots) {
  std::vector<Term> frame(rule.frame_size);
  std::ranges::copy(slots, frame.begin());
  return perform(rule, step, frame);
}

bool Solver::perform(const Rule& rule, const Step& step, std::vector<Term>& slots) {
  const FrameMemory memory(search_->frames, 0, rule.steps.size());
  Frame frame = memory.frame(&rule, 0);
  frame.slots = slots.data();
  const auto index = static_cast<std::size_t>(&step - rule.steps.data());
  const bool result = search_->run(frame, index, index + 1, false);
  search_->budget.throw_if_halted();
  return result;
}

}  // namespace fand
