// What the search chooses must not show in its answers: neither the names that it makes, nor the
// order in which it goes round a cycle.

#include <algorithm>

#include "checker/engine/answer_layout.h"
#include "checker/engine/patterns.h"
#include "checker/engine/search.h"
#include "checker/terms/free_names.h"

namespace fand::detail {

// An answer's new names were chosen with only its own goal in view, and it may be taken twice. So
// those that the rule already has are changed, in the slots that hold the answer's outputs.
void keep_new_names_apart(Store& store, const Frame& frame, const Step& step,
                          const Answer& answer) {
  const Terms earlier(frame.slots, step.first_slot);
  const std::span outputs(frame.slots + step.first_slot, answer.goal->output_count);
  Level highest = 0;
  for (const Term term : Terms(frame.slots, step.first_slot + outputs.size())) {
    highest = std::max(highest, term->highest);
  }
  for (const Term input : answer.goal->inputs()) {
    highest = std::max(highest, input->highest);
  }
  for (const Term name : new_names(store, answer.goal->inputs(), outputs)) {
    const auto has_it = [&](Term term) { return occurs_free(store, name->level(), term); };
    if (std::ranges::any_of(earlier, has_it)) {
      const Term unused = store.name(++highest, name->text());
      for (Term& output : outputs) {
        output = substitute(store, unused, name->level(), output);
      }
    }
  }
}

// A function takes the first way in which its premises hold. Where which is first is an accident,
// every way must give the same value. The frame has just given the answer.
void check_order(Search& search, const Frame& frame, Goal& goal, const Answer& answer) {
  const auto is_unordered = [&](const Answer* premise) {
    return premise != nullptr &&
           search.calculus.judgments[premise->goal->judgment].demandable() != 0 &&
           (premise->goal->met_cycle || premise->goal->is_unordered ||
            premise->goal->state == Goal::State::Running);
  };
  const bool is_function = search.calculus.judgments[goal.judgment].is_function;
  bool chooses = false;
  for (std::size_t index = 0; index < frame.last_step(); ++index) {
    const bool matters = !is_function || frame.rule->steps[index].demand[1] != 0;
    chooses = chooses || (matters && is_unordered(frame.premises[index]));
  }
  if (!chooses || !is_function) {
    goal.is_unordered = goal.is_unordered || chooses;
    return;
  }
  const Frame whole{frame.rule, 1, false, frame.slots, frame.premises};
  const Terms first(outputs_of(answer), 1);
  for (bool retry = false; search.run(whole, 0, frame.rule->steps.size(), retry); retry = true) {
    const Term other = build(search.store, frame.rule->outputs[0], frame.slots);
    if (!agree_but_for_new_names(search.store, goal.inputs(), first, {&other, 1}, 1)) {
      search.budget.halt(Code::UnorderedAnswers);
    }
  }
  if (search.table.is_in_cycle()) {
    search.budget.halt(Code::UnorderedAnswers);
  }
}

}  // namespace fand::detail
