#pragma once

#include "checker/export/coq_text.h"

namespace fand::coq {

// Says in Coq what the substitution `sub_` does to a rule's terms, and why. It is of one of two
// kinds.
//
// With no `values` it is any substitution, of which `fin_` says that it changes no name from `top_`
// on. The rule's `names` are beyond that. With `values`, it puts those for the names, and `idle_`
// says that it changes nothing below `low_`, which bounds all else in the rule.
class Acting {
 public:
  Acting(const Names& names, Printer& printer, const logic::Fact& whole, logic::Exprs new_names,
         logic::Exprs values = {}, bool is_idle = false);

  // `act sub_ term`
  std::string applied_to(const logic::Expr& term);
  // The same, worked out.
  std::string image(const logic::Expr& term);
  // Of `applied_to(term) = image(term)`.
  std::string proof(const logic::Expr& term);
  // Of the same for a judgment, with these contexts in place of its own.
  std::string proof(const logic::Fact& fact, const std::map<SortId, std::string>& contexts);

  // What `low_` must bound, for the proofs so far.
  std::set<std::string> bounds;

 private:
  std::string under(const logic::Expr& body, std::string_view step, std::string text);
  std::string mapping(SortId kind, const logic::Expr& argument);
  [[nodiscard]] bool has_new_name(const logic::Expr& term) const;

  const Names& names_;
  const logic::Scoping& scoping_;
  Printer& printer_;
  std::map<int, std::vector<SortId>> bodies_;
  logic::Exprs new_names_;
  logic::Exprs values_;
  bool is_idle_;
};

}  // namespace fand::coq
