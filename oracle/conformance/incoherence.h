#pragma once

#include <optional>
#include <string>
#include <vector>

#include "checker/output/json.h"
#include "checker/programs/inquiry.h"

// Compares the elaborations of one program.

namespace fand {

// The first goal at which two derivations use different rules.
struct Parting {
  std::size_t other = 0;  // The earlier elaboration that this one stays with longest.
  std::string goal;
  std::string rule;
  std::string other_rule;
  std::optional<Span> place;  // Of the subterm being checked.
};

struct Meaning {
  std::string output;
  std::string result;  // The value, or else why there is none.
  bool has_value = false;
  bool finished = true;
  std::optional<Parting> parting;  // Empty for the first.
};

// Runs each elaboration for a bounded number of steps, and finds where its derivation parts from
// the others'. Empty if the calculus cannot run programs.
std::vector<Meaning> compare_elaborations(Inquiry& inquiry,
                                          const std::vector<const Answer*>& answers);

// How many different things the finished ones do.
std::size_t distinct_meanings(const std::vector<Meaning>& meanings);

// These are comments in the target language, so that each elaboration still reads as a program.
std::string meaning_text(const Meaning& meaning, std::size_t index, const std::string& type,
                         const Source& source);
std::string coherence_text(const std::vector<Meaning>& meanings);

Json meaning_json(const Meaning& meaning, const Source& source);

}  // namespace fand
