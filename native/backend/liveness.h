#pragma once

#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "native/ir/program.h"

namespace fand::native {

// Which variables of one code are still needed, as code generation walks through it in order.
class Liveness {
 public:
  explicit Liveness(const Block& body);

  // Calls to these four follow the walk.
  void reach(const Binding& binding) { now_ = extents_.at(&binding).begin; }
  void pass(const Binding& binding) { now_ = extents_.at(&binding).end; }
  // While an arm is walked, uses in the later arms do not count.
  void enter(const Binding& choice, const Block& arm);
  void leave() { skipped_.pop_back(); }

  [[nodiscard]] bool is_live(Variable variable) const;
  // Whether its uses show it to be an integer, which the collector need not see.
  [[nodiscard]] bool is_integer(Variable variable) const { return integers_.contains(variable); }
  // The number of bindings and blocks.
  [[nodiscard]] std::size_t size() const { return positions_; }

 private:
  struct Extent {
    std::size_t begin = 0;
    std::size_t end = 0;
  };

  void number(const Block& block);
  void use(Atom atom);

  std::unordered_map<const void*, Extent> extents_;  // Of bindings and blocks.
  std::unordered_map<Variable, std::vector<std::size_t>> uses_;
  std::unordered_set<Variable> integers_;
  std::vector<Extent> skipped_;  // The nearest is last.
  std::size_t positions_ = 0;
  std::size_t now_ = 0;
};

}  // namespace fand::native
