#pragma once

#include <string>
#include <vector>

#include "checker/engine/solver.h"
#include "native/frontend/options.h"
#include "native/frontend/result_form.h"
#include "native/ir/program.h"

// All that the compiler knows of particular languages, it learns here.

namespace fand::native {

struct Lowered {
  ir::Program program;
  ResultForm result;
};

class Frontend {
 public:
  Frontend() = default;
  Frontend(const Frontend&) = delete;
  Frontend& operator=(const Frontend&) = delete;
  virtual ~Frontend() = default;

  // Whether unchanged rules vouch for the calculus's programs, so that they are safe to run.
  [[nodiscard]] virtual bool accepts(const Calculus& calculus) const = 0;
  // The typed closure conversions that `Options::closures` may name.
  [[nodiscard]] virtual std::vector<std::string> conversions() const { return {}; }
  // Loads what those need, so that copies of this process do not each have to.
  virtual void preload() const {}

  virtual Lowered lower(Solver& solver, const Answer& checked, const Options& options) const = 0;
};

// NOLINTBEGIN(readability-redundant-declaration): several rows may have no frontend.
#define FAND_LANGUAGE(language, generators, frontend, oracle) const Frontend* frontend();
#include "checker/registry/languages.def"
#undef FAND_LANGUAGE
// NOLINTEND(readability-redundant-declaration)

// Throws if no frontend accepts the calculus, or if that one lacks the conversion, if one is named.
const Frontend& frontend_for(const Calculus& calculus, const std::string& conversion = {});
// Of all frontends.
std::vector<std::string> all_conversions();

}  // namespace fand::native
