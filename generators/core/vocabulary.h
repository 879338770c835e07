#pragma once

#include <string>
#include <vector>

#include "checker/plan/calculus.h"
#include "checker/terms/store.h"

namespace fand {

// The names that a term may mention, each with its sort.
struct ScopedName {
  SortId sort = kNoSort;
  Term name = nullptr;
};

using Scope = std::vector<ScopedName>;

// What generated terms are made of: the constructors that a program may use, and a few names,
// labels and literals. Few, so that they collide often.
class Vocabulary {
 public:
  Vocabulary(const Calculus& calculus, Store& store);

  [[nodiscard]] Store& store() const { return store_; }
  [[nodiscard]] const Grammar& grammar() const { return store_.grammar(); }
  [[nodiscard]] bool is_context(SortId sort) const { return grammar().is_context(sort); }
  [[nodiscard]] bool is_name(SortId sort) const { return grammar().sorts[sort].leaf == kName; }

  [[nodiscard]] const std::vector<ConstructorId>& constructors(SortId sort) const {
    return constructors_[sort];
  }
  // The fewest nodes that a term with this constructor can have, given variables of every sort.
  [[nodiscard]] int least_size(ConstructorId constructor) const {
    return least_sizes_[constructor];
  }

  // Literals and labels are numbered, simplest first. Those that rules mention are among them.
  [[nodiscard]] std::size_t literal_count(SortId sort) const { return literals_[sort].size(); }
  [[nodiscard]] Term literal(SortId sort, std::size_t index) const;
  // How many of them exhaustive enumeration uses.
  [[nodiscard]] std::size_t enumerated_literal_count(SortId sort) const;

  [[nodiscard]] const std::vector<std::string>& spellings(SortId sort) const {
    return spellings_[sort];
  }
  // Different levels may be spelt alike, so printed programs shadow names.
  [[nodiscard]] Term name(SortId sort, Level level, std::size_t spelling) const;
  // A name above all in `scope`, spelt differently from the last few of its sort.
  [[nodiscard]] Term new_name(SortId sort, const Scope& scope) const;
  // This many names of each sort.
  [[nodiscard]] Scope free_scope(std::size_t count) const;

  // Adds the names that a context declares, oldest first.
  void add_declared(Term context, Scope& scope) const;

 private:
  struct Literal {
    std::int64_t number = 0;
    std::string text;
    bool operator==(const Literal&) const = default;
  };

  void find_least_sizes();
  void add_mentioned_literals(const Calculus& calculus);

  Store& store_;
  std::vector<std::vector<ConstructorId>> constructors_;
  std::vector<int> least_sizes_;
  std::vector<std::vector<Literal>> literals_;
  std::vector<std::vector<std::string>> spellings_;
};

std::vector<SortId> sorts_of(const spec::Proposition& proposition);  // Its variables'.

// The size that reports give: constructors, not counting the names, labels and literals in them.
std::size_t node_count(Term term);

}  // namespace fand
