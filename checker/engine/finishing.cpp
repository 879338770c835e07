// Going through a rule again as an answer did, and building the outputs that it left.

#include <utility>

#include "checker/base/deep_stack.h"
#include "checker/base/few.h"
#include "checker/engine/answer_layout.h"
#include "checker/engine/patterns.h"

namespace fand {

using detail::kUnbuilt;
using detail::outputs_of;
using detail::premises_of;

// Binds the slots as they were in this derivation. It fails only by halting.
bool Solver::replay(const Frame& frame, const Answer& answer) {
  const Answer* const* const recorded = premises_of(answer);
  const bool lacks_deferred = frame.defers || answer.finisher != nullptr;
  std::size_t index = 0;
  for (const Step& step : frame.rule->steps) {
    const bool is_missing = step.is_deferred && lacks_deferred;
    const Answer* const premise = frame.premises[index] = is_missing ? nullptr : recorded[index];
    if (is_missing && (frame.defers || step.kind == Step::Kind::Call)) {
      // The function has a value for every term of its sort.
      if (!run(frame, index, index + 1, false)) {
        halt(Code::WrongSort);
      }
    } else if (premise != nullptr) {
      matching_answer(frame, step, premise);
    } else if (!step.negated) {
      side_condition(store_, step, frame.slots);
    }
    if (halted_) {
      return false;
    }
    ++index;
  }
  return true;
}

// Takes the deferred steps, and builds the deferred outputs. It fails only by halting.
bool Solver::finish(const Answer& answer) {
  if (stack_is_low()) {
    halt(Code::TooDeep);
    return false;
  }
  const Rule& rule = *answer.rule;
  const Room room(frames_, rule);
  const bool is_borrowed = answer.goal->output_count == 0;
  const Frame frame = room.frame(&rule, answer.goal->demand, is_borrowed);
  copy_few(answer.goal->inputs(), frame.slots);
  match_by_moves(store_, rule.moves, rule.inputs, frame.slots, 0);
  if (is_borrowed) {
    return find_premises(frame, answer);
  }
  if (!replay(frame, answer)) {
    return false;
  }
  for (std::size_t place = 0; place < answer.goal->output_count; ++place) {
    if (Term& output = outputs_of(answer)[place]; output == &kUnbuilt) {
      output = build(store_, rule.outputs[place], frame.slots);
    }
  }
  copy_few<const Answer*>({frame.premises, rule.steps.size()}, premises_of(answer));
  const_cast<Answer&>(answer).finisher = nullptr;
  return true;
}

void Solver::finish_or_throw(const Answer& answer) {
  despite_halt([&] { finish(answer); });
}

// An answer that was found before a limit can still be read. The table may hold goals that the
// limit cut short, so the work starts on an empty one.
void Solver::despite_halt(const std::function<void()>& work) {
  const std::optional<Code> earlier = std::exchange(halted_, std::nullopt);
  if (earlier) {
    table_.clear();
    steps_ = 0;
  }
  work();
  throw_if_halted();
  halted_ = earlier;
}

}  // namespace fand
