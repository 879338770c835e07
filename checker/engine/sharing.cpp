// A large closed type is well formed in every context or in none. So such a goal is searched once,
// in the empty context. Its derivation in another is made only if it is read.

#include <algorithm>
#include <array>

#include "checker/engine/answer_layout.h"
#include "checker/engine/search.h"

namespace fand::detail {

// The context can matter only once a lookup
// has gone past all the entries that the rules added. A cycle makes derivations depend on the order
// of goals.
void borrow_answer(Search& search, Goal& goal) {
  constexpr std::uint64_t kWorthSharing = 24;  // In nodes.
  const auto is_safe = [&] { return !search.has_missed_lookup && !search.table.has_met_cycle(); };
  const Terms own = goal.inputs();
  std::uint64_t size = 0;
  for (const Term input : own.subspan(1)) {
    if (input->lowest_free <= input->highest_free) {
      return;
    }
    size += input->size;
  }
  if (size < kWorthSharing || own[0]->arity == 0 || !search.options.defer || !is_safe()) {
    return;
  }
  std::array<Term, kMostPlaces> inputs{};
  std::ranges::copy(own, inputs.begin());
  const Sort& contexts = search.calculus.grammar.sorts[search.store.production(own[0]).sort];
  inputs[0] = search.store.make(contexts.empty.value_or(0));
  Goal& shared = search.goal(goal.judgment, Terms(inputs.data(), own.size()));
  if (shared.state == Goal::State::Open) {
    search.answer_after(shared, nullptr);
  }
  if (shared.state != Goal::State::Complete || goal.state != Goal::State::Open || !is_safe()) {
    return;
  }
  goal.state = Goal::State::Complete;
  if (shared.first != nullptr) {
    const Rule* rule = shared.first->rule;
    goal.first = search.table.new_answer({rule, &goal, nullptr, &search}, rule->steps.size());
  }
}

bool find_premises(Search& search, const Frame& frame, const Answer& answer) {
  const std::size_t searched = frame.last_step();
  // The steps in the empty context have been counted, so these have a budget of their own.
  const std::uint64_t counted = search.budget.exchange_steps(search.repeated_steps);
  const bool holds = search.run(frame, 0, searched, false);
  search.repeated_steps = search.budget.exchange_steps(counted);
  if (!holds) {
    search.budget.halt(Code::WrongSort);
    return false;
  }
  const std::span premises(premises_of(answer), frame.rule->steps.size());
  std::ranges::fill(premises, nullptr);
  std::copy_n(frame.premises, searched, premises.begin());
  const_cast<Answer&>(answer).finisher = nullptr;
  return true;
}

}  // namespace fand::detail
