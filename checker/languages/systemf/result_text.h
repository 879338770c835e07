#pragma once

#include <string>
#include <vector>

#include "checker/languages/systemf/target.h"

namespace fand {

// Whether the calculus's results may be values of `systemf`, or have types of F&.
bool prints_as_target(const Calculus& calculus);

// An F& result prints by its static `type`, since labels are gone from the value. Throws past
// `most_bytes`.
std::string target_result_text(const Calculus& calculus, Term type, Term value,
                               std::size_t most_bytes);

// How any result of one type prints.
struct ResultLayout {
  // A part of the value that is not a pair.
  struct Part {
    std::string before;
    bool is_shown = false;  // As a literal. Otherwise its type says all, in the text that follows.
  };

  std::vector<Part> parts;  // From left to right.
  std::string after;
  bool is_bare = false;  // The one part is a string or character, and has no quotes.
};

// `target_type` is the type of the program's elaboration.
ResultLayout result_layout(const Calculus& calculus, Term type, Term target_type,
                           std::size_t most_bytes);

}  // namespace fand
