// A large closed type is well formed in every context or in none. So such a goal is searched once,
// in the empty context. Its derivation in another is made only if it is read.

#include <algorithm>
#include <array>
#include <new>
#include <utility>

#include "checker/engine/answer_layout.h"
#include "checker/engine/solver.h"

namespace fand {

// Leaves the goal open if it must be searched after all. The context can matter only once a lookup
// has gone past all the entries that the rules added. A cycle makes derivations depend on the order
// of goals.
void Solver::borrow_answer(Goal& goal) {
  constexpr std::uint64_t kWorthSharing = 24;  // In nodes.
  const auto is_safe = [&] { return !has_missed_lookup_ && !has_met_cycle_; };
  const Terms own = goal.inputs();
  std::uint64_t size = 0;
  for (const Term input : own.subspan(1)) {
    if (input->lowest_free <= input->highest_free) {
      return;
    }
    size += input->size;
  }
  if (size < kWorthSharing || own[0]->arity == 0 || !options_.defer || !is_safe()) {
    return;
  }
  std::array<Term, kMostPlaces> inputs{};
  std::ranges::copy(own, inputs.begin());
  const Sort& contexts = calculus_.grammar.sorts[store_.production(own[0]).sort];
  inputs[0] = store_.make(contexts.empty.value_or(0));
  Goal& shared = this->goal(goal.judgment, Terms(inputs.data(), own.size()));
  if (shared.state == Goal::State::Open) {
    resume(shared, nullptr);
  }
  if (shared.state != Goal::State::Complete || goal.state != Goal::State::Open || !is_safe()) {
    return;
  }
  goal.state = Goal::State::Complete;
  if (shared.first != nullptr) {
    const Rule* rule = shared.first->rule;
    goal.first = new (arena_.allocate(sizeof(Answer) + rule->steps.size() * sizeof(void*)))
        Answer{rule, &goal, nullptr, place_.get()};
  }
}

// Finds the premises of such an answer, in the frame that has matched its conclusion.
bool Solver::find_premises(const Frame& frame, const Answer& answer) {
  const std::size_t searched = frame.last_step();
  // The steps in the empty context have been counted, so these have a budget of their own.
  std::swap(steps_, repeated_steps_);
  const bool holds = run(frame, 0, searched, false);
  std::swap(steps_, repeated_steps_);
  if (!holds) {
    halt(Code::WrongSort);
    return false;
  }
  const std::span premises(detail::premises_of(answer), frame.rule->steps.size());
  std::ranges::fill(premises, nullptr);
  std::copy_n(frame.premises, searched, premises.begin());
  const_cast<Answer&>(answer).finisher = nullptr;
  return true;
}

}  // namespace fand
