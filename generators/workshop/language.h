#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "checker/engine/solver.h"

// All that the generators know of particular languages, they learn here.

namespace fand {

class Workshop;

// Generators that are written for one language, in one workshop. They only propose: the rules
// judge what they make. What they decline is left to the generators for any calculus.
class TunedGenerator {
 public:
  TunedGenerator() = default;
  TunedGenerator(const TunedGenerator&) = delete;
  TunedGenerator& operator=(const TunedGenerator&) = delete;
  virtual ~TunedGenerator() = default;

  // The workshop has just been reseeded. Nothing of earlier samples may carry over.
  virtual void begin_sample() {}

  // Null if this try fails.
  virtual Term program(int size) = 0;
  // These decline by giving nothing. A try that fails gives null, or no terms.
  virtual std::optional<Term> workload(int /*size*/) { return std::nullopt; }
  virtual std::optional<Term> near_miss(int /*size*/) { return std::nullopt; }
  virtual std::optional<std::vector<Term>> case_for(const Proposition& proposition, int size) = 0;

  // For shrinking: a subterm that the step is about, and the smallest term that could replace it.
  virtual std::optional<std::pair<Term, Term>> smallest_for(const Answer& /*step*/) {
    return std::nullopt;
  }

  // Programs should do without these features. False if they are not the language's.
  virtual bool omit(const std::vector<std::string>& /*features*/) { return false; }
  // Whether a program does, given its derivation and whether it fails when it is run.
  [[nodiscard]] virtual bool allows(const Answer& /*checked*/, bool /*fails*/) const {
    return true;
  }
};

struct LanguageGenerators {
  // Null for a calculus that is no variant of the language.
  std::unique_ptr<TunedGenerator> (*make)(Workshop& workshop);
  std::vector<std::string> features;  // That its programs can do without.
};

#define FAND_LANGUAGE(language, generators, frontend, oracle) LanguageGenerators generators();
#include "checker/registry/languages.def"
#undef FAND_LANGUAGE

// Of the first language that has one for the workshop's calculus, or null.
std::unique_ptr<TunedGenerator> tuned_generator_for(Workshop& workshop);
std::vector<std::string> omissible_features();

}  // namespace fand
