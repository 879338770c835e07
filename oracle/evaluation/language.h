#pragma once

#include <optional>
#include <string>
#include <vector>

#include "checker/programs/inquiry.h"
#include "oracle/evaluation/run.h"

// All that the oracle knows of particular languages, it learns here.

namespace fand {

class Dialect;

// Every language is asked about every calculus, and gives these answers if it is none of its own.
class LanguageOracle {
 public:
  LanguageOracle() = default;
  LanguageOracle(const LanguageOracle&) = delete;
  LanguageOracle& operator=(const LanguageOracle&) = delete;
  virtual ~LanguageOracle() = default;

  // Runs a checked program on the reference interpreter.
  virtual std::optional<Outcome> interpret(Solver& /*solver*/, const Answer& /*checked*/,
                                           const RunOptions& /*options*/,
                                           const Console& /*console*/) const {
    return std::nullopt;
  }
  // Gives its text to a value that rules have come to.
  virtual void describe(Solver& /*solver*/, const Answer& /*checked*/, Outcome& /*outcome*/,
                        std::size_t /*most_bytes*/) const {}
  // The status of an executable that ends with this value, if it does not print it.
  virtual std::optional<int> exit_status(Solver& /*solver*/, const Answer& /*checked*/,
                                         const Outcome& /*outcome*/) const {
    return std::nullopt;
  }

  // What rule files may declare `external`: for evaluation, and for theorems. The latter are for
  // one thread.
  [[nodiscard]] virtual Externals evaluation_externals(const Console& /*console*/) const {
    return {};
  }
  [[nodiscard]] virtual Externals theorem_externals(const Calculus& /*calculus*/) const {
    return {};
  }

  // The same for those that are declared by `solve`.
  [[nodiscard]] virtual Externals searches(const Calculus& /*calculus*/) const { return {}; }

  // Forms that `elab --to` can print. `stage_text` is asked only about these, and may throw.
  [[nodiscard]] virtual std::vector<std::string> stages() const { return {}; }
  virtual std::string stage_text(Inquiry& /*inquiry*/, const Answer& /*checked*/,
                                 const std::string& /*stage*/, bool /*verifies*/) const {
    return {};
  }

  // How definitions are written in the repl.
  [[nodiscard]] virtual const Dialect* dialect(const Calculus& /*calculus*/) const {
    return nullptr;
  }
};

#define FAND_LANGUAGE(language, generators, frontend, oracle) const LanguageOracle& oracle();
#include "checker/registry/languages.def"
#undef FAND_LANGUAGE

inline std::vector<const LanguageOracle*> language_oracles() {
  return {
#define FAND_LANGUAGE(language, generators, frontend, oracle) &(oracle)(),
#include "checker/registry/languages.def"
#undef FAND_LANGUAGE
  };
}

}  // namespace fand
