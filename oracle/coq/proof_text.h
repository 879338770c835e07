#pragma once

#include "checker/export/coq_text.h"
#include "oracle/deduction/induction.h"

namespace fand::coq {

// Writes the search's arguments as Coq proofs, for one file. They search for nothing: each step
// names its terms, and only equations and arithmetic are left to tactics.
class ProofWriter {
 public:
  // `lemma_name` gives what the file calls a lemma, and sees to it that the file has it.
  ProofWriter(const Names& names, std::function<std::string(std::size_t)> lemma_name)
      : names_(names), lemma_name_(std::move(lemma_name)) {}

  // Adds a lemma for each case, and then the statement. A case with no script is taken from the
  // module that `module_for` names.
  void add(const deduction::Argument& argument, const std::string& name,
           const std::function<std::string(const deduction::Case&)>& module_for = {});

  // What the file has so far.
  [[nodiscard]] std::string text() const { return inversions_text_ + lemmas_text_; }

 private:
  class Scope;

  std::string inversion_for(const deduction::Step& step);
  std::string general_inversion(std::size_t relation);

  const Names& names_;
  std::function<std::string(std::size_t)> lemma_name_;
  std::map<std::string, std::string> inversions_;  // Their names, by their statements.
  std::string inversions_text_;
  std::string lemmas_text_;
};

// What a file calls one case of a lemma.
std::string case_name(const std::string& lemma, const deduction::Argument& argument,
                      const deduction::Case& which);
std::string case_statement(const Names& names, const deduction::Case& which);

}  // namespace fand::coq
