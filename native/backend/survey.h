#pragma once

#include <unordered_set>
#include <vector>

#include "native/frontend/options.h"
#include "native/ir/program.h"

namespace fand::native {

// What the code generator needs to know of a whole program, once its closures are converted.
class Survey {
 public:
  // A part of the program that LLVM takes by itself. The first also holds `main` and the globals.
  struct Unit {
    std::vector<std::size_t> codes;
    bool optimises = false;
  };

  Survey(const ir::Program& whole, const Options& options);

  // Whether objects may move while the binding runs.
  [[nodiscard]] bool collects(const Binding& binding) const {
    return collecting_.contains(&binding);
  }
  // Just one, unless the program is large.
  [[nodiscard]] const std::vector<Unit>& units() const { return units_; }
  [[nodiscard]] std::size_t unit_of(std::size_t code) const { return unit_of_[code]; }

  const ir::Program& program;
  const bool optimises;

 private:
  void find_collections();
  void divide(std::size_t unit_size);

  std::unordered_set<const Binding*> collecting_;
  std::vector<Unit> units_;
  std::vector<std::size_t> unit_of_;
};

// In bindings. LLVM's time grows faster than a function does.
constexpr std::size_t kTooLargeToOptimise = 4000;

}  // namespace fand::native
