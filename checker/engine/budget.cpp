#include "checker/engine/budget.h"

#include "checker/base/deep_stack.h"
#include "checker/engine/growth.h"

namespace fand::detail {

void Budget::clear() {
  steps_ = 0;
  reviewed_bytes_ = 0;
  halted_.reset();
  is_runaway_ = false;
}

void Budget::halt(Code reason) {
  if (halted_) {
    return;
  }
  halted_ = reason;
  is_runaway_ = false;
  notes_.clear();
  if (reason == Code::TooDeep || reason == Code::StepLimit) {
    std::vector<Recursion> deep = recursions(table_.innermost());
    std::ranges::stable_partition(
        deep, [&](const Recursion& each) { return each.only_grows(calculus_); });
    notes_ = deep.empty() ? notes_ : deep.front().notes(calculus_, store_);
  }
}

std::size_t Budget::bytes_used() const {
  return store_.bytes_used() + table_.bytes_used() + stack_in_use();
}

// A search may take any amount of memory, unless its goals only ever grow.
bool Budget::review() {
  if (steps_ > most_steps_) {
    halt(Code::StepLimit);
    return false;
  }
  const double patience =
      std::max(1.0, static_cast<double>(most_steps_) / static_cast<double>(Limits().steps));
  const std::size_t bytes = bytes_used();
  if (static_cast<double>(bytes) > static_cast<double>(kUnquestionedBytes) * patience &&
      bytes > reviewed_bytes_ + reviewed_bytes_ / 4) {
    reviewed_bytes_ = bytes;
    for (const Recursion& recursion : recursions(table_.innermost())) {
      if (!halted_ && recursion.only_grows(calculus_)) {
        halted_ = Code::TooDeep;
        is_runaway_ = true;
        notes_ = recursion.notes(calculus_, store_);
      }
    }
  }
  return !(halted_ && is_runaway_);
}

void Budget::throw_halt() const try {
  switch (halted_.value_or(Code::NegationLoop)) {
    case Code::TooDeep:
      if (is_runaway_) {
        throw Error(
            Diagnostic(Code::TooDeep, "the search asks ever larger goals, and seems endless")
                .help("if it does end, a higher --max-steps lets it go further"));
      }
      throw_too_deep();
    case Code::StepLimit:
      throw_step_limit("the search", most_steps_);
    case Code::WrongSort:
      throw Error(
          Diagnostic(Code::WrongSort, "a goal holds a term that is not of its place's sort"));
    case Code::Inconclusive:
      throw Error(Diagnostic(Code::Inconclusive, "no derivation was found, but there may be one")
                      .note("unification does not try every literal, every term that binds a "
                            "sequence or a pattern, or every use of a name that a rule has made"));
    case Code::UnorderedAnswers:
      throw_unordered_answers();
    default:
      throw_negation_loop();
  }
} catch (Error& error) {
  error.diagnostic.notes.insert(error.diagnostic.notes.end(), notes_.begin(), notes_.end());
  throw;
}

}  // namespace fand::detail
