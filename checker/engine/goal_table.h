#pragma once

#include <algorithm>
#include <new>
#include <utility>
#include <vector>

#include "checker/base/few.h"
#include "checker/base/intern_table.h"
#include "checker/engine/frame.h"

namespace fand::detail {

// Owns goals and answers, and knows when a goal is complete. Goals that depend on each other are
// completed together, by the oldest of them, as in Tarjan's algorithm for components.
class GoalTable {
 public:
  // The search of one goal for one answer. These form a stack, innermost first.
  struct Activation {
    Goal* goal;
    const Frame* frame;
    const Activation* caller;
    std::uint32_t outer_cycle;
    std::uint32_t waiting_before;
  };

  explicit GoalTable(const Calculus& calculus) : calculus_(calculus) {}

  // The one goal with this judgment, inputs and demand.
  [[gnu::always_inline]] Goal& find(JudgmentId id, Terms inputs, PlaceSet demand) {
    std::uint64_t key = std::uint64_t{id} << 16 | demand;
    for (const Term input : inputs) {
      key = key * kSpread + reinterpret_cast<std::uintptr_t>(input);
    }
    if (goals_.is_large()) {
      prefetch_after(id, key);
    }
    const auto equals = [&](const Goal& other) {
      return other.judgment == id && other.demand == demand &&
             same_few<Term>(inputs, other.inputs().data());
    };
    return *goals_.intern(static_cast<std::uint32_t>(mix(0, key)), equals,
                          [&] { return &untabled(id, inputs, demand); });
  }

  // A goal that nobody else will find.
  [[gnu::always_inline]] Goal& untabled(JudgmentId id, Terms inputs, PlaceSet demand) {
    Goal* goal = new (arena_.allocate(sizeof(Goal) + inputs.size_bytes()))
        Goal{.judgment = id,
             .demand = static_cast<std::uint8_t>(demand),
             .input_count = static_cast<std::uint8_t>(inputs.size()),
             .output_count = static_cast<std::uint8_t>(calculus_.judgments[id].outputs.size())};
    copy_few<Term>(inputs, reinterpret_cast<Term*>(goal + 1));
    return *goal;
  }

  // With room after it for this many outputs and premises.
  Answer* new_answer(const Answer& header, std::size_t pointers) {
    return new (arena_.allocate(sizeof(Answer) + pointers * sizeof(void*))) Answer(header);
  }
  // It must be the last thing that was made.
  void discard(Answer* answer) { arena_.rewind(answer, sizeof(Answer)); }

  [[gnu::always_inline]] void activate(Activation& activation, Goal& goal, const Frame& frame) {
    goal.state = Goal::State::Running;
    goal.visit = ++visits_;
    activation = {&goal, &frame, innermost_, std::exchange(earliest_cycle_, kNoCycle),
                  static_cast<std::uint32_t>(waiting_.size())};
    innermost_ = &activation;
  }

  // Goals that began waiting during this one's search share its fate.
  [[gnu::always_inline]] void deactivate(const Activation& activation, bool found) {
    Goal& goal = *activation.goal;
    const bool needs_older = earliest_cycle_ < goal.visit;
    goal.met_cycle = goal.met_cycle || is_in_cycle();
    if (!found && needs_older) {
      goal.state = Goal::State::Waiting;
      goal.visit = earliest_cycle_;
      waiting_.push_back(&goal);
    } else {
      goal.state = found && goal.demand != 0 ? Goal::State::Open : Goal::State::Complete;
      for (; waiting_.size() > activation.waiting_before; waiting_.pop_back()) {
        waiting_.back()->state = found ? Goal::State::Open : Goal::State::Complete;
      }
    }
    earliest_cycle_ = std::min(activation.outer_cycle, needs_older ? earliest_cycle_ : kNoCycle);
  }

  // However an activation ends, even by an exception.
  void unwind(const Activation& activation) { innermost_ = activation.caller; }

  // The innermost search has asked a goal that is running or waiting.
  void note_cycle(const Goal& unfinished) {
    earliest_cycle_ = std::min(earliest_cycle_, unfinished.visit);
    has_met_cycle_ = true;
  }

  [[nodiscard]] bool is_in_cycle() const { return earliest_cycle_ != kNoCycle; }
  [[nodiscard]] bool has_met_cycle() const { return has_met_cycle_; }
  [[nodiscard]] const Activation* innermost() const { return innermost_; }
  [[nodiscard]] std::size_t bytes_used() const { return arena_.bytes_in_use(); }

  // Goals and answers stay valid, but none is found again.
  void forget() { goals_.clear(); }

  void clear() {
    forget();
    arena_.clear();
    waiting_.clear();
    visits_ = 0;
    has_met_cycle_ = false;
    earliest_cycle_ = kNoCycle;
  }

 private:
  static constexpr std::uint32_t kNoCycle = UINT32_MAX;

  // A walk along a long term meets addresses, and so keys, that are evenly spaced. Fetching the
  // place of a goal further on saves a third of the time on wide records.
  void prefetch_after(JudgmentId id, std::uint64_t key) {
    constexpr std::uint64_t kAhead = 6;
    const std::uint64_t stride = key - std::exchange(last_keys_[id % last_keys_.size()], key);
    goals_.prefetch(static_cast<std::uint32_t>(mix(0, key + kAhead * stride)));
  }

  const Calculus& calculus_;
  Arena arena_;
  InternTable<Goal> goals_;
  std::array<std::uint64_t, 64> last_keys_{};  // By judgment.
  std::vector<Goal*> waiting_;
  const Activation* innermost_ = nullptr;
  std::uint32_t visits_ = 0;
  std::uint32_t earliest_cycle_ = kNoCycle;  // The oldest running goal that was asked again.
  bool has_met_cycle_ = false;
};

}  // namespace fand::detail
