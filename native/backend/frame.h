#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "native/backend/assembly.h"
#include "native/backend/liveness.h"

namespace fand::native {

// Where the variables that may be objects are, at one point of a function. The collector moves
// objects and updates only the stack of roots. So such a variable is saved there once, before the
// first collection that it must survive, and is loaded again when it is next used after any.
class Frame {
 public:
  Frame(Assembly& assembly, const Liveness& liveness)
      : assembly_(&assembly), liveness_(&liveness) {}

  void define(Variable variable, std::string value) { loaded_[variable] = std::move(value); }
  const std::string& value_of(Variable variable);

  // Forgets the variables that are no longer needed.
  void drop_dead();
  // Prepares for a collection, after which nothing is loaded. Gives the top of the roots.
  std::string save();
  std::string top() { return assembly_->offset("%roots", std::ssize(slots_)); }
  // Code that this frame has not followed may have used the free slots.
  void distrust_free_slots();

  [[nodiscard]] const std::map<Variable, std::string>& loaded() const { return loaded_; }

 private:
  struct Slot {
    std::optional<Variable> variable;
    bool is_zero = false;  // A free slot must be, or the collector would keep what was there.
  };

  void store(std::size_t place, const std::string& value);

  Assembly* assembly_;
  const Liveness* liveness_;
  std::map<Variable, std::string> loaded_;
  std::vector<Slot> slots_;
  std::map<Variable, std::size_t> saved_;
};

}  // namespace fand::native
