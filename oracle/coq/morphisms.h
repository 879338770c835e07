#pragma once

#include "oracle/coq/acting.h"
#include "oracle/coq/families.h"

namespace fand::coq {

// For each sort of context, a term.
using Contexts = std::map<SortId, std::string>;

// A family's contexts in Coq. One *includes* another if it answers each lookup alike. A
// substitution is a *morphism* between contexts if it takes the conclusion of each rule for
// variables in the one to a judgment that holds in the other.
class Morphisms {
 public:
  Morphisms(logic::Theory& its_theory, const Names& its_names, Family its_family,
            std::string prefix)
      : theory(its_theory),
        names(its_names),
        family(std::move(its_family)),
        prefix_(std::move(prefix)) {}

  // What the file calls one of the family's definitions or lemmas.
  [[nodiscard]] std::string name(std::string_view what, std::string_view of = "") const;
  // A variable for each context, with names that start so.
  [[nodiscard]] Contexts contexts(std::string_view start) const;
  // `morph substitution sources targets`
  [[nodiscard]] std::string morphism(const std::string& substitution, const Contexts& sources,
                                     const Contexts& targets) const;
  // The fact with these contexts, and with `text_of` its other terms.
  [[nodiscard]] std::string judgment(
      const logic::Fact& fact, const Contexts& own,
      const std::function<std::string(const logic::Expr&)>& text_of) const;
  // The rules for variables that find this entry, with its name and its other parts.
  [[nodiscard]] std::vector<logic::Clause> rules_for(const logic::Expr& entry) const;
  // One of each form, with variables for its parts.
  logic::Exprs entries(SortId context);

  // These come before weakening, and after it.
  std::string inclusion_text(SortId context);
  std::string morphism_text();

  logic::Theory& theory;
  const Names& names;
  const Family family;

 private:
  [[nodiscard]] std::vector<logic::Clause> variable_rules() const;
  [[nodiscard]] std::string bound_of(Printer& printer, const logic::Expr& term) const;
  std::string keys_text(SortId context);
  std::string entry_text(const logic::Expr& entry);

  std::string prefix_;
};

std::vector<std::string> texts_of(const Contexts& contexts);
// The entries that a context adds to a variable, oldest first.
logic::Exprs entries_in(logic::Expr context);

}  // namespace fand::coq
