#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "checker/engine/goal_table.h"

namespace fand::detail {

// Counts a search's steps, watches its memory, and holds the reason why it must stop. A search
// that has halted unwinds by failing, since an exception through millions of frames takes seconds.
class Budget {
 public:
  Budget(const Calculus& calculus, Store& store, const GoalTable& table, std::uint64_t most_steps)
      : calculus_(calculus), store_(store), table_(table), most_steps_(most_steps) {}

  // False if the search has to halt.
  bool take_step() {
    ++steps_;
    const bool is_routine =
        steps_ % kStepsPerReview != 0 && steps_ <= most_steps_ &&
        store_.bytes_used() <= std::max(kUnquestionedBytes, 2 * reviewed_bytes_);
    return is_routine || review();
  }

  void take_steps(std::uint64_t count) {
    steps_ += count;
    if (steps_ > most_steps_) {
      halt(Code::StepLimit);
    }
  }

  void limit_steps(std::uint64_t most) { most_steps_ = most; }

  void halt(Code reason);
  [[nodiscard]] bool is_halted() const { return halted_.has_value(); }
  void throw_if_halted() const {
    if (halted_) {
      throw_halt();
    }
  }

  [[nodiscard]] std::uint64_t steps() const { return steps_; }
  // Goes on counting from another number, and gives the old one.
  std::uint64_t exchange_steps(std::uint64_t steps) { return std::exchange(steps_, steps); }
  std::optional<Code> exchange_halt(std::optional<Code> reason) {
    return std::exchange(halted_, reason);
  }

  void clear();

 private:
  static constexpr std::uint64_t kStepsPerReview = 128;
  static constexpr std::size_t kUnquestionedBytes = std::size_t{200} << 20;

  bool review();
  [[nodiscard]] std::size_t bytes_used() const;
  [[noreturn]] void throw_halt() const;

  const Calculus& calculus_;
  Store& store_;
  const GoalTable& table_;
  std::uint64_t most_steps_;
  std::uint64_t steps_ = 0;
  std::size_t reviewed_bytes_ = 0;  // When growth was last looked for.
  std::optional<Code> halted_;
  bool is_runaway_ = false;         // It halted before the stack ran out.
  std::vector<std::string> notes_;  // On the goals that were growing when it halted.
};

}  // namespace fand::detail
