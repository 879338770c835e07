#pragma once

#include <map>
#include <unordered_map>

#include "checker/kernel/terms.h"
#include "checker/terms/store.h"

namespace fand::kernel {

// Carries terms between the kernel and a store, where parsers, printers and primitives have theirs.
// A free name is the same in all that crosses one bridge, and differs from those of any other.
class Bridge {
 public:
  Bridge(Universe& universe, Store& store) : universe_(universe), store_(store) {}

  // Null stays null.
  Term to_kernel(fand::Term term);
  fand::Term to_store(Term term);
  Terms to_kernel(fand::Terms terms);
  std::vector<fand::Term> to_store(const Terms& terms);

 private:
  Universe& universe_;
  Store& store_;
  // A level is one name wherever it stands, free or bound: `make` sees to the scopes.
  std::map<Level, Term> names_;
  std::map<Term, Level> levels_;
  std::unordered_map<fand::Term, Term> taken_;
  std::unordered_map<Term, fand::Term> given_;
};

}  // namespace fand::kernel
