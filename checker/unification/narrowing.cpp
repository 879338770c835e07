// The search's loop: deepening, and the choice of what to do next.

#include "checker/unification/narrowing.h"

#include <algorithm>
#include <utility>

#include "checker/base/deep_stack.h"

namespace fand::unification {

bool Narrowing::solve(JudgmentId judgment, Terms inputs, Terms outputs,
                      const std::function<bool(const Proof&)>& take) {
  Task* goal = goal_for(judgment, inputs, outputs);
  Agenda agenda{{goal}};
  for (Open*& output : goal->outputs) {
    const std::optional<JudgmentId> equality = calculus_.written().equality_of(output->sort);
    if (equality && !output->is_unknown()) {
      Open* const wanted = std::exchange(output, bindings_.unknown(output->sort));
      agenda.push_back({add_task({.judgment = *equality, .inputs = {output, wanted}})});
    }
  }
  return to_the_end(agenda, [&] {
    const Proof* proof = proof_of(*goal, true);
    return proof != nullptr && take(*proof);
  });
}

bool Narrowing::satisfy(const spec::Rule& rule, std::span<const spec::Formula> lines, Terms values,
                        const std::function<bool(const Solution&)>& take) {
  Opens given;
  for (const Term value : values) {
    const SortId sort = rule.metavariables[given.size()].sort;
    given.push_back(value == nullptr ? nullptr : roots_.emplace_back(bindings_.whole(value, sort)));
  }
  Agenda agenda;
  Instance instance = instance_of(rule, agenda);
  instance.assume(given);
  Task* all = add_task({.kind = spec::Formula::Kind::Match});
  return add_lines(instance, lines, *all, agenda) && to_the_end(agenda, [&] {
           const std::optional<Solution> solution = solution_of(instance.values, *all);
           return solution && take(*solution);
         });
}

std::optional<Solution> Narrowing::invent(const spec::Proposition& proposition,
                                          const Chance& chance, int size) {
  constexpr int kFuel = 1'000'000;
  constexpr std::uint64_t kWorkPerRule = 12;
  chance_ = &chance;
  believes_algorithms = false;
  last_work_ = kWorkPerRule * static_cast<std::uint64_t>(size + 8);
  for (const spec::Proposition::Variable& variable : proposition.variables) {
    const bool is_name =
        variable.is_declared && calculus_.grammar.sorts[variable.sort].leaf == kName;
    roots_.push_back(is_name ? bindings_.new_name(variable.sort)
                             : bindings_.unknown(variable.sort));
  }
  Agenda agenda;
  Instance instance = instance_of(*proposition.lines, agenda);
  instance.assume(roots_);
  Task* all = add_task({.kind = spec::Formula::Kind::Match});
  all->size = size + 1;
  std::optional<Solution> found;
  if (add_lines(instance, proposition.premises(), *all, agenda)) {
    search(agenda, kFuel, [&] {
      last_work_ = UINT64_MAX;
      return fill_at_random(instance.values, [&] {
        found = solution_of(instance.values, *all);
        return true;
      });
    });
  }
  return found;
}

// Fuel grows faster while more of it makes little more work.
Probe::Result Narrowing::deepen(const Agenda& agenda, int most_fuel, const Then& then) {
  constexpr int kLeastRise = 4;
  std::uint64_t previous = 0;
  for (int fuel = 0, rise = kLeastRise;; fuel = std::min(fuel + rise, most_fuel)) {
    const std::uint64_t before = work_;
    ++deepening_.round;
    deepening_.is_cut_off = false;
    if (attempt(agenda, fuel, 0, [](Agenda&) { return true; }, then)) {
      return Probe::Result::Yes;
    }
    if (!deepening_.is_cut_off || fuel == most_fuel) {
      const bool is_exhausted = !deepening_.is_cut_off && !deepening_.is_partial;
      host_.assumed.merge(deepening_.assumed);
      return is_exhausted ? Probe::Result::No : Probe::Result::Unknown;
    }
    const std::uint64_t work = work_ - before;
    rise = fuel >= 8 * kLeastRise && 4 * work < 5 * previous ? fuel / 4 : kLeastRise;
    previous = work;
  }
}

bool Narrowing::to_the_end(const Agenda& agenda, const Then& then) {
  constexpr int kEndless = 1 << 28;
  const Probe::Result result = deepen(agenda, kEndless, then);
  if (result == Probe::Result::Unknown) {
    host_.give_up();
  }
  return result == Probe::Result::Yes;
}

// Whatever comes of it, all is as before afterwards.
bool Narrowing::attempt(const Agenda& agenda, int fuel, int cost, const Change& change,
                        const Then& then) {
  if (cost > fuel) {
    deepening_.is_cut_off = true;
    return false;
  }
  const Bindings::Mark mark = bindings_.mark();
  const std::vector<Suspension> waiting = bindings_.suspensions;
  const std::size_t tasks = tasks_.size();
  Agenda changed = agenda;
  const bool stops = change(changed) && search(std::move(changed), fuel - cost, then);
  bindings_.undo(mark);
  bindings_.suspensions = waiting;
  tasks_.resize(tasks);
  return stops;
}

bool Narrowing::search(Agenda agenda, int fuel, const Then& then) {
  constexpr std::uint64_t kStepsPerBranch = 24;
  check_stack();
  host_.spend(kStepsPerBranch + agenda.size());
  if (++work_ > last_work_) {
    return true;
  }
  if (!settle(agenda, fuel)) {
    return false;
  }
  if (agenda.empty()) {
    return then();
  }
  auto chosen = agenda.begin();
  int least = INT32_MAX;
  for (auto entry = agenda.begin(); entry != agenda.end() && least > 0; ++entry) {
    if (const int own = urgency(*entry); own < least) {
      least = own;
      chosen = entry;
    }
  }
  const Entry entry = *chosen;
  if (entry.awaited != nullptr) {
    return unblock(agenda, entry, fuel, then);
  }
  if (entry.task->suspension) {
    return branch_on_substitution(agenda, *entry.task, fuel, then);
  }
  agenda.erase(chosen);
  return is_goal(*entry.task) ? branch_on_goal(agenda, *entry.task, fuel, then)
                              : branch_on_lookup(agenda, *entry.task, fuel, then);
}

Narrowing::Task* Narrowing::add_task(Claim claim, const Task* parent) {
  Task& task = tasks_.emplace_back(Task{std::move(claim)});
  task.parent = parent;
  return &task;
}

Narrowing::Task* Narrowing::goal_for(JudgmentId judgment, Terms inputs, Terms outputs) {
  const Judgment& declared = calculus_.judgments[judgment];
  Claim claim{.judgment = judgment};
  for (const Term input : inputs) {
    claim.inputs.push_back(bindings_.whole(input, declared.inputs[claim.inputs.size()]));
  }
  for (const SortId sort : declared.outputs) {
    const Term output = outputs.empty() ? nullptr : outputs[claim.outputs.size()];
    claim.outputs.push_back(output == nullptr ? bindings_.unknown(sort)
                                              : bindings_.whole(output, sort));
  }
  roots_ = claim.outputs;
  roots_.insert(roots_.end(), claim.inputs.begin(), claim.inputs.end());
  return add_task(std::move(claim));
}

// Each call is a task of its own.
Instance Narrowing::instance_of(const spec::Rule& rule, Agenda& added) {
  return {bindings_, rule, [this, &added](JudgmentId function, Opens arguments) {
            Open* value = bindings_.unknown(calculus_.judgments[function].outputs[0]);
            added.push_back({add_task(
                {.judgment = function, .inputs = std::move(arguments), .outputs = {value}})});
            return value;
          }};
}

void Narrowing::note_earlier(std::span<const Entry> added, std::span<Open* const> earlier) {
  for (const Entry& entry : added) {
    if (entry.task->kind == spec::Formula::Kind::Judge &&
        calculus_.judgments[entry.task->judgment].new_names != 0) {
      entry.task->earlier.assign(earlier.begin(), earlier.end());
    }
  }
}

std::optional<std::vector<Narrowing::Task*>> Narrowing::add_lines(
    Instance& instance, std::span<const spec::Formula> lines, Task& parent, Agenda& added) {
  using Kind = spec::Formula::Kind;
  std::vector<Task*> tasks;
  parent.shown.clear();
  for (const spec::Formula& line : lines) {
    const std::size_t older = added.size();
    const std::size_t seen = instance.seen().size();
    std::optional<Claim> claim = instance.claim_of(line);
    if (!claim) {
      return std::nullopt;
    }
    Task* task = tasks.emplace_back(add_task(std::move(*claim), &parent));
    if (line.kind == Kind::Judge && calculus_.judgments[line.judgment].is_choice) {
      if (!is_inhabited(line.outputs[0].sort)) {
        return std::nullopt;
      }
    } else if (line.kind == Kind::Match && !line.negated) {
      if (!bindings_.unify(task->inputs[0], task->outputs[0])) {
        return std::nullopt;
      }
    } else if (line.kind != Kind::Fresh) {
      added.push_back({task});
    }
    note_earlier(std::span(added).subspan(older), std::span(instance.seen()).first(seen));
    if (!line.is_implicit && line.kind != Kind::Fresh) {
      parent.shown.push_back(task);
    }
  }
  if (chance_ != nullptr) {
    const auto goals = static_cast<int>(
        std::ranges::count_if(parent.shown, [&](const Task* task) { return is_goal(*task); }));
    for (Task* task : tasks) {
      const int most = std::max(1, 2 * (parent.size - 1) / std::max(goals, 1) - 1);
      task->size = std::min(parent.size - 1, 1 + static_cast<int>(chance_->below(most)));
    }
  }
  return tasks;
}

}  // namespace fand::unification
