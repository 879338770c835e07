#pragma once

#include <map>
#include <optional>
#include <vector>

#include "checker/kernel/search.h"
#include "oracle/smt/theory.h"

namespace fand::test {

// What a theory's values and symbols stand for: terms, and the kernel's relations on them. A value
// is a Z3 term of constructors and numerals.
class StandardModel {
 public:
  explicit StandardModel(Theory& theory);

  // The opening name of each sort is number 0.
  kernel::Term name(SortId sort, int number);
  z3::expr value_of(kernel::Term term, SortId sort);

  // A symbol's value at these values. Throws if the kernel cannot tell.
  z3::expr apply(const Symbol& symbol, const Exprs& arguments, const z3::expr& if_arbitrary);
  // The demanded outputs of each answer, for the symbol's first arguments.
  std::vector<Exprs> answers(const Symbol& symbol, const Exprs& arguments);

  kernel::Search search;

 private:
  kernel::Term term_of(const z3::expr& value, SortId sort);
  kernel::Terms inputs_of(JudgmentId judgment, const Exprs& arguments);
  bool is_wanted(const Symbol& symbol, const Exprs& arguments, const kernel::Terms& outputs);
  int height(const Symbol& symbol, const Exprs& arguments);
  bool derive_within(int height, JudgmentId judgment, const kernel::Terms& inputs,
                     const kernel::Search::Then& then);
  bool satisfy_within(int height, const spec::Rule& rule, std::size_t premise,
                      kernel::Instance& instance, const kernel::Search::Then& then);
  int size(kernel::Term term);

  Theory& theory_;
  const Grammar& grammar_;
  // By sort: what each numeral, or each `other(i)`, stands for.
  std::map<SortId, std::vector<kernel::Term>> numbered_;
  std::map<int, std::string> texts_;  // Of labels and strings.
};

}  // namespace fand::test
