// Going through a rule again as an answer did, and building the outputs that it left.

#include <utility>

#include "checker/base/deep_stack.h"
#include "checker/base/few.h"
#include "checker/engine/answer_layout.h"
#include "checker/engine/patterns.h"
#include "checker/engine/search.h"

namespace fand::detail {

bool replay(Search& search, const Frame& frame, const Answer& answer) {
  const Answer* const* const recorded = premises_of(answer);
  const bool lacks_deferred = frame.defers || answer.finisher != nullptr;
  std::size_t index = 0;
  for (const Step& step : frame.rule->steps) {
    const bool is_missing = step.is_deferred && lacks_deferred;
    const Answer* const premise = frame.premises[index] = is_missing ? nullptr : recorded[index];
    if (is_missing && (frame.defers || step.kind == Step::Kind::Call)) {
      // The function has a value for every term of its sort.
      if (!search.run(frame, index, index + 1, false)) {
        search.budget.halt(Code::WrongSort);
      }
    } else if (premise != nullptr) {
      search.matching_answer(frame, step, premise);
    } else if (!step.negated) {
      side_condition(search.store, step, frame.slots);
    }
    if (search.budget.is_halted()) {
      return false;
    }
    ++index;
  }
  return true;
}

bool finish(Search& search, const Answer& answer) {
  if (stack_is_low()) {
    search.budget.halt(Code::TooDeep);
    return false;
  }
  const Rule& rule = *answer.rule;
  const FrameMemory memory(search.frames, rule);
  const bool is_borrowed = answer.goal->output_count == 0;
  const Frame frame = memory.frame(&rule, answer.goal->demand, is_borrowed);
  copy_few(answer.goal->inputs(), frame.slots);
  match_by_moves(search.store, rule.moves, rule.inputs, frame.slots, 0);
  if (is_borrowed) {
    return find_premises(search, frame, answer);
  }
  if (!replay(search, frame, answer)) {
    return false;
  }
  for (std::size_t place = 0; place < answer.goal->output_count; ++place) {
    if (Term& output = outputs_of(answer)[place]; output == &kUnbuilt) {
      output = build(search.store, rule.outputs[place], frame.slots);
    }
  }
  copy_few<const Answer*>({frame.premises, rule.steps.size()}, premises_of(answer));
  const_cast<Answer&>(answer).finisher = nullptr;
  return true;
}

// The table may hold goals that the limit cut short, so the work starts on an empty one.
void despite_halt(Search& search, const std::function<void()>& work) {
  const std::optional<Code> earlier = search.budget.exchange_halt(std::nullopt);
  if (earlier) {
    search.table.forget();
    search.budget.exchange_steps(0);
  }
  work();
  search.budget.throw_if_halted();
  search.budget.exchange_halt(earlier);
}

}  // namespace fand::detail
