#pragma once

#include <vector>

#include "generators/core/vocabulary.h"

namespace fand {

// A rule of the judgment for programs, read as a way to make a term from others.
struct Recipe {
  // A metavariable of the subject that stands for a term of the subject's own sort.
  struct Operand {
    std::uint16_t metavariable = 0;
    const spec::Formula* premise = nullptr;  // That asks the same judgment of it, if one does.
    bool is_inner = false;                   // That premise has other contexts than the conclusion.
  };

  // Any other metavariable of the subject.
  struct Filler {
    std::uint16_t metavariable = 0;
    SortId sort = kNoSort;
    bool binds = false;
  };

  const spec::Rule* rule = nullptr;
  const spec::Schema* subject = nullptr;
  std::vector<Operand> operands;  // In the order of their premises.
  std::vector<Filler> fillers;
  int nodes = 0;  // The subject's own constructors.

  // It needs no term that was made in the conclusion's contexts.
  [[nodiscard]] bool is_starter() const;
};

// None unless the judgment has an output, and the engine can run it.
std::vector<Recipe> recipes_for(const Calculus& calculus, const Vocabulary& vocabulary,
                                JudgmentId judgment);

}  // namespace fand
