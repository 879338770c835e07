#pragma once

#include <string>
#include <vector>

#include "checker/calculus/rule_files.h"
#include "checker/plan/calculus.h"

namespace fand {

// A calculus as it stands after all `extends` and `remove`, or the part of it that was asked for.
struct Listing {
  struct Entry {
    const Judgment* judgment = nullptr;
    std::vector<const Rule*> rules;  // In the order that they are tried.
  };

  std::vector<const Sort*> sorts;
  std::vector<Entry> judgments;
  std::vector<std::string> removed;
  std::string changes_of;  // If only a variant's changes are listed, its file.

  // Whether what this file declares is listed.
  [[nodiscard]] bool includes(const std::string& file) const {
    return changes_of.empty() || file == changes_of || !is_built_in_path(file);
  }
  [[nodiscard]] bool shows(const Production& production) const {
    return !production.removed && includes(production.file);
  }
};

// `names` are those of sorts, judgments and rules. With none, all that the calculus itself declares
// or changes is listed.
Listing list_calculus(const Calculus& calculus, const std::vector<std::string>& names);

// What the calculus's own file, and any other that is not built in, adds, replaces and removes.
Listing list_changes(const Calculus& calculus);

std::string rule_text(const Rule& rule);
std::string listing_text(const Calculus& calculus, const Listing& listing);

// A judgment's notation, or a function's with its result.
std::string form_text(const Calculus& calculus, const Judgment& judgment);

}  // namespace fand
