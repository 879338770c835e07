#pragma once

#include "checker/logic/theory.h"

namespace fand::deduction {

// A clause in the notation of its calculus, as the lines of a theorem.
struct Lines {
  std::vector<std::string> premises;
  std::vector<std::string> conclusions;
  bool is_whole = true;  // A rule file could say each of them.

  [[nodiscard]] std::string text(const std::string& name, std::string_view indent) const;
};

// Premises that are implications are left out.
Lines lines_of(const logic::Theory& theory, const logic::Clause& clause);

}  // namespace fand::deduction
