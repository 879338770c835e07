#pragma once

#include "oracle/theorems/findings.h"
#include "oracle/theorems/given_values.h"

// Counterexamples that are kept from one run to the next. docs/json.md has the format.

namespace fand {

struct SavedCase {
  std::string part;  // The name of the proposition.
  GivenValues values;

  bool operator==(const SavedCase&) const = default;
};

SavedCase saved_case(const Counterexample& counterexample);

// Throws unless the file is one of saved cases.
std::vector<SavedCase> read_saved_cases(const Source& file);
std::string saved_cases_text(const std::vector<SavedCase>& cases);

// Whether it can be read as a value for each of the proposition's variables.
bool fits(const Calculus& calculus, const Proposition& proposition, const SavedCase& saved);
// For a case that fits: whether it has the values that are given.
bool agrees(const Calculus& calculus, const Proposition& proposition, const SavedCase& saved,
            const GivenValues& given);
// In words: each that fits no proposition, since the calculus has changed.
std::vector<std::string> misfits_among(const Calculus& calculus,
                                       const std::vector<SavedCase>& cases);

}  // namespace fand
