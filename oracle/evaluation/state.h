#pragma once

#include <vector>

#include "checker/plan/calculus.h"
#include "checker/terms/store.h"

namespace fand {

// The state of a run by rules: a term, and perhaps a store or other parts beside it. Judgments take
// and give parts by their sorts, in order.
class State {
 public:
  struct Part {
    SortId sort = kNoSort;
    Term term = nullptr;
  };

  State(const Calculus& calculus, Part program) : calculus_(calculus), parts_{program} {}

  // A context or a shared name that the state lacks gets its default, and is a part from then on.
  std::vector<Term> inputs_for(JudgmentId id, Store& store);
  // The outputs are now the parts, with any shared parameters that they leave.
  void start(JudgmentId id, Terms outputs);
  // Must come before any step by this judgment.
  void prepare_for(JudgmentId step, Store& store);
  Terms step_inputs();
  // Each output replaces the input of its sort. Gives the first that replaces none, or null.
  Term step(Terms outputs);

  // The first that is not a context.
  [[nodiscard]] Term main_part() const;
  // The parts that the step changes, and the notation that it has for them.
  [[nodiscard]] std::pair<Notation, std::vector<Term>> written(JudgmentId step) const;

  // Gives each free name a spelling that no other has had in this run, which it then keeps.
  void steady_names(Store& store);
  void move_to(Store& store);

 private:
  [[nodiscard]] std::optional<std::size_t> find(SortId sort, std::size_t earlier) const;

  const Calculus& calculus_;
  std::vector<Part> parts_;
  // For each input of a step, the number of its part; and for each output, that which it replaces.
  std::vector<std::size_t> taken_;
  std::vector<std::optional<std::size_t>> replaced_;
  std::vector<Term> inputs_;
  std::vector<Level> named_;  // The free names of the state before.
  Words spellings_;
};

}  // namespace fand
