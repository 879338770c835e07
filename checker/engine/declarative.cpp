// Where the search hands over to unification: declarative goals, and theorems that mention them.

#include <algorithm>

#include "checker/engine/answer_layout.h"
#include "checker/engine/search.h"
#include "checker/terms/free_names.h"
#include "checker/unification/narrowing.h"

namespace fand::detail {

std::optional<Terms> SearchHost::answer(JudgmentId judgment, Terms inputs, std::size_t number) {
  Goal& goal = search_.goal(judgment, inputs, kAllOutputs);
  const Answer* found = search_.answer_after(goal, nullptr);
  for (; found != nullptr && number > 0; --number) {
    found = search_.answer_after(goal, found);
  }
  search_.budget.throw_if_halted();
  if (found == nullptr && goal.state != Goal::State::Complete) {
    give_up();  // It leads back to a goal that is waiting for this search.
  }
  return found == nullptr ? std::nullopt : std::optional(found->outputs());
}

void SearchHost::spend(std::uint64_t steps) {
  search_.budget.take_steps(steps);
  search_.budget.throw_if_halted();
}

void SearchHost::give_up() {
  search_.budget.halt(Code::Inconclusive);
  search_.budget.throw_if_halted();
}

void SearchHost::note_use(const Rule& rule) {
  if (search_.options.uses != nullptr) {
    ++(*search_.options.uses)[rule.serial];
  }
}

void SearchHost::clear() {
  proofs.clear();
  wanted.clear();
  derived.clear();
  assumed.clear();
}

// Each further answer takes a search from the start.
const Answer* answer_by_unification(Search& search, Goal& goal) {
  const auto wanted = search.host.wanted.find(&goal);
  const unification::Proof* found = nullptr;
  const auto take = [&](const unification::Proof& proof) {
    for (const Answer* known = goal.first; known != nullptr; known = known->next) {
      if (agree_but_for_new_names(search.store, goal.inputs(), known->outputs(), proof.outputs,
                                  goal.demand)) {
        return false;
      }
    }
    found = &proof;
    return true;
  };
  unification::Narrowing(search.host)
      .solve(goal.judgment, goal.inputs(),
             wanted == search.host.wanted.end() ? Terms() : Terms(wanted->second), take);
  if (found == nullptr) {
    return nullptr;
  }
  Answer* answer = search.table.new_answer({nullptr, &goal}, found->outputs.size());
  std::ranges::copy(found->outputs, outputs_of(*answer));
  search.host.derived[answer] = found;
  return answer;
}

std::optional<Attempt> refute_by_unification(Search& search, const Proposition& proposition,
                                             const Frame& frame) {
  const Rule& rule = proposition.rule;
  const SlotId known = rule.steps[proposition.premise_steps].first_slot;
  std::vector<Term> values;
  values.reserve(rule.slot_of.size());
  for (const std::optional<SlotId> slot : rule.slot_of) {
    values.push_back(slot && *slot < known ? frame.slots[*slot] : nullptr);
  }
  if (unification::Narrowing(search.host)
          .satisfy(*proposition.lines, proposition.conclusions(), values,
                   [](const unification::Solution&) { return true; })) {
    return std::nullopt;
  }
  return Attempt{&rule,
                 proposition.premise_steps,
                 {frame.slots, frame.slots + known},
                 {frame.premises, frame.premises + proposition.premise_steps}};
}

}  // namespace fand::detail
