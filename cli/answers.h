#pragma once

#include "cli/invocation.h"

// The results of a command that takes --all.

namespace fand::cli {

struct Answers {
  std::vector<const Answer*> found;
  std::optional<Diagnostic> shortfall;  // Why the list is empty or not whole.
};

Answers answers_of(const Options& options, Inquiry& inquiry);
// Prints `json`, if that is the format, and reports any shortfall.
Status conclude(Invocation& invocation, const Answers& answers, Json json);

}  // namespace fand::cli
