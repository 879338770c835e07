#pragma once

#include <set>

#include "checker/logic/formulas.h"

namespace fand::logic {

// Where names can stand in a grammar's terms. A *kind* is a sort of names.
class Scoping {
 public:
  // A place of a constructor that is not a binder.
  struct Part {
    std::size_t place = 0;
    SortId sort = kNoSort;
    std::vector<std::size_t> binders;  // Those in scope there whose names it can hold.
    std::vector<SortId> kinds;         // Theirs.
  };

  explicit Scoping(const Grammar& its_grammar);

  [[nodiscard]] bool is_kind(SortId sort) const {
    return sort != kNoSort && grammar.sorts[sort].leaf == kName;
  }
  [[nodiscard]] bool holds(SortId sort, SortId inner) const {
    return sort != kNoSort && within_[sort].contains(inner);
  }
  [[nodiscard]] bool has_names(SortId sort) const;
  [[nodiscard]] bool holds_map_of(SortId sort, SortId keys) const;

  // With links, and with no sugar.
  [[nodiscard]] const std::vector<ConstructorId>& constructors(SortId sort) const {
    return constructors_[sort];
  }
  [[nodiscard]] std::vector<Part> parts(ConstructorId constructor) const;
  [[nodiscard]] SortId kind_of(ConstructorId variable) const {
    return grammar.productions[variable].places[0];
  }
  // The variable for a kind, if it has just one.
  [[nodiscard]] std::optional<ConstructorId> only_variable(SortId kind) const;
  // Whether that is of the sort `replacement`, and is the only way for the name to be in the sort.
  [[nodiscard]] bool replaces_all(SortId replacement, SortId kind, SortId sort) const;

  // [replacement/name]term, taken inside. Null unless that leaves no trace of the name, which must
  // be free in the value of no variable.
  [[nodiscard]] Expr substituted(const Expr& replacement, const Expr& name, const Expr& term) const;

  const Grammar& grammar;
  std::vector<SortId> kinds;
  std::vector<ConstructorId> variables;
  // The sorts that have constructors, with those that hold each other together, and after their
  // parts.
  std::vector<std::vector<SortId>> groups;

 private:
  std::vector<std::vector<ConstructorId>> constructors_;
  std::vector<std::set<SortId>> within_;
};

}  // namespace fand::logic
