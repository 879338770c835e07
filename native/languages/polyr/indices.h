#pragma once

#include <unordered_map>

#include "checker/languages/polyr/core/syntax.h"
#include "native/ir/program.h"

namespace fand::native {

// The index context of First-Class Cases, section 3.5. A row variable comes with the index of each
// label of its kind, in a record of its own fields and those labels. As in section 4.4, it also
// comes with that record's width, which is the index of a label after all others.
class Indices {
 public:
  static constexpr Term kEnd = nullptr;

  Indices(const ml::Syntax& syntax, ir::Program& program) : syntax_(syntax), program_(program) {}

  // The labels that a kind has an index for.
  static std::vector<Term> indexed_by(Term kind);

  void declare(Term variable, Term kind, std::vector<Atom> indices);
  void forget(Term variable) { variables_[variable->level()].pop_back(); }

  // Of a label, or of `kEnd`, among the row's labels and `others`.
  Atom index_of(Term label, Term row, Block& block, std::vector<Term> others = {});
  // What instantiating a variable of this kind with this row passes.
  std::vector<Atom> evidence(Term kind, Term row, Block& block);

 private:
  struct RowVariable {
    std::vector<Term> labels;
    std::vector<Atom> indices;
  };

  const ml::Syntax& syntax_;
  ir::Program& program_;
  std::unordered_map<Level, std::vector<RowVariable>> variables_;
};

}  // namespace fand::native
