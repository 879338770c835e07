#pragma once

#include "checker/base/arena.h"
#include "checker/engine/solver.h"

namespace fand::detail {

// A rule at work: the values of its slots, and the answers that its steps have taken.
struct Frame {
  const Rule* rule;
  PlaceSet demand;
  bool defers;
  Term* slots;
  const Answer** premises;

  [[nodiscard]] std::size_t last_step() const {
    return defers ? rule->searched_steps : rule->steps.size();
  }
  [[nodiscard]] Frame without_demand() const { return {rule, 0, defers, slots, premises}; }
  // Whether the first try commits to each premise's first answer, as after Prolog's cut.
  [[nodiscard]] bool cuts() const {
    return demand < 64 && ((rule->wasteful_demands >> demand) & 1U) != 0;
  }
};

// The memory of one frame, on a stack of them, for as long as this lives.
class FrameMemory {
 public:
  FrameMemory(Arena& stack, std::size_t slots, std::size_t steps)
      : stack_(stack),
        slots_(slots),
        bytes_((slots + steps + 1) * sizeof(void*)),
        start_(static_cast<Term*>(stack.allocate(bytes_))) {}
  FrameMemory(Arena& stack, const Rule& rule)
      : FrameMemory(stack, rule.frame_size, rule.steps.size()) {}
  FrameMemory(const FrameMemory&) = delete;
  FrameMemory& operator=(const FrameMemory&) = delete;
  ~FrameMemory() { stack_.rewind(static_cast<void*>(start_), bytes_); }

  [[nodiscard]] Frame frame(const Rule* rule, PlaceSet demand, bool defers = false) const {
    return {rule, demand, defers, start_, reinterpret_cast<const Answer**>(start_ + slots_)};
  }

 private:
  Arena& stack_;
  std::size_t slots_;
  std::size_t bytes_;
  Term* start_;
};

}  // namespace fand::detail
