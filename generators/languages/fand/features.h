#pragma once

#include <set>
#include <string>
#include <vector>

#include "generators/languages/fand/syntax.h"

namespace fand {

// The parts of F& that programs can be made without, for implementations that lack them.
std::vector<std::string> feature_names();

class Omissions {
 public:
  // Each name is a feature's.
  Omissions(const Calculus& calculus, const std::vector<std::string>& names);

  // Takes the features' constructors from the tuned generators, which then seldom use them.
  void withhold_from(FandSyntax& syntax) const;
  // Whether a program, given by its derivation, does without them all.
  [[nodiscard]] bool allows(const Answer& checked) const;

  bool allows_failure = true;

 private:
  [[nodiscard]] bool allows(Term term) const;

  std::vector<std::string> names_;
  std::set<ConstructorId> constructors_;
  std::set<std::string_view> rules_;
};

}  // namespace fand
