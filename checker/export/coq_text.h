#pragma once

#include "checker/export/coq_names.h"

namespace fand::coq {

// Users' text as a comment.
std::string comment(std::string_view text);

// `f a b`, in parentheses if there are arguments.
std::string applied(std::string_view function, const std::vector<std::string>& arguments);

// Prints formulas as Coq terms. Each variable keeps one name, which no other has.
class Printer {
 public:
  explicit Printer(const Names& names) : names_(names), scoping_(names.theory.scoping) {}

  // These can stand as arguments.
  std::string term(const logic::Expr& expr);
  std::vector<std::string> terms(const logic::Exprs& exprs);
  // What an `Open` puts for its name at this place among its parts.
  std::string argument(SortId kind, const logic::Expr& value);
  std::string arguments(const logic::Node& open);

  // These can stand before an arrow.
  std::string fact(const logic::Fact& fact);
  std::string block(const logic::Block& block);

  // ` (x : name) (t : Term)`
  std::string binders(const logic::Exprs& variables);
  // With a line for each premise.
  std::string clause(const logic::Clause& clause, std::string_view indent);
  // A relation with its rules, as one member of an `Inductive`.
  std::string relation(std::size_t id);

 private:
  std::string variable(const logic::Expr& expr);
  std::string literal(const logic::Node& node) const;
  std::string substitution(const logic::Node& node);
  std::string every(const logic::Fact& fact);

  const Names& names_;
  const logic::Scoping& scoping_;
  std::map<int, std::string> spellings_;
  std::set<std::string> used_;
};

// The definitions of relations that lead to each other.
std::string inductive_text(const Names& names, const std::vector<std::size_t>& component);

}  // namespace fand::coq
