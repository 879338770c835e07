#pragma once

#include <string>
#include <vector>

#include "checker/rules/calculus.h"

namespace fand {

// A calculus as it stands after all `extends` and `remove`, or the part of it that was asked for.
struct Listing {
  struct Entry {
    const Judgment* judgment = nullptr;
    std::vector<const Rule*> rules;  // In the order that they are tried.
  };

  std::vector<const Sort*> sorts;
  std::vector<Entry> judgments;
};

// `names` are those of sorts, judgments and rules. With none, all that the calculus itself declares
// or changes is listed.
Listing list_calculus(const Calculus& calculus, const std::vector<std::string>& names);

std::string listing_text(const Calculus& calculus, const Listing& listing);

// A judgment's notation, or a function's with its result.
std::string form_text(const Calculus& calculus, const Judgment& judgment);

}  // namespace fand
