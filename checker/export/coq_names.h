#pragma once

#include "checker/logic/theory.h"

namespace fand::coq {

// Users' text as an identifier: usual symbols are spelt out, and others are dropped.
std::string identifier(std::string_view text);

// What the parts of a theory are called in Coq. No two are alike, and none is a name that Coq or
// the generated files use.
class Names {
 public:
  explicit Names(const logic::Theory& its_theory);

  // A new name, as near to this as may be.
  std::string claim(std::string_view wanted);
  [[nodiscard]] bool is_taken(const std::string& name) const;

  // With no sort, the type of bounds on names.
  [[nodiscard]] std::string type(SortId sort) const;
  [[nodiscard]] const std::string& sort(SortId id) const { return sorts_[id]; }
  [[nodiscard]] std::string kind(SortId id) const { return "K_" + sorts_[id]; }
  [[nodiscard]] const std::string& constructor(std::size_t id) const { return constructors_[id]; }
  [[nodiscard]] const std::string& relation(std::size_t id) const { return relations_.at(id); }
  [[nodiscard]] const std::string& rule(std::size_t relation, std::size_t number) const {
    return rules_.at(relation).at(number);
  }
  [[nodiscard]] const std::string& statement(std::size_t number) const {
    return statements_.at(number);
  }

  // For relations that the theory has gained.
  void catch_up();

  const logic::Theory& theory;

 private:
  std::set<std::string> taken_;
  std::vector<std::string> sorts_;
  std::vector<std::string> constructors_;
  std::vector<std::string> relations_;
  std::vector<std::vector<std::string>> rules_;
  std::vector<std::string> statements_;
};

}  // namespace fand::coq
