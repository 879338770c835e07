#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <tuple>
#include <vector>

#include "generators/core/vocabulary.h"

namespace fand {

// Numbers all well-scoped tuples of terms, smallest first, so that any one can be built without
// the others. Terms that are equal up to renaming count once. A context or a declared name is in
// scope for the terms after it. Size is `node_count`, in which an empty context counts for nothing.
class Enumerator {
 public:
  // `free_names` is how many names of each sort are in scope from the start.
  Enumerator(const Vocabulary& vocabulary, std::vector<Proposition::Variable> variables,
             std::size_t free_names);

  // Empty past the last tuple.
  std::optional<std::vector<Term>> tuple(std::uint64_t index);

  // The largest size whose tuples all have an index below `count`; -1 if there is none.
  int size_covered_by(std::uint64_t count);

 private:
  // How many names of each sort are in scope, four bits a sort.
  using Signature = std::uint64_t;
  using Count = std::uint64_t;

  // The places of a constructor from one on; or, for a context's entry, those after its name.
  struct Places {
    const Production* production;
    std::size_t first;
  };

  [[nodiscard]] Signature with_name(Signature scope, SortId sort) const;
  [[nodiscard]] Signature signature_at(Places places, Signature scope) const;
  [[nodiscard]] Signature signature_of(const Scope& scope) const;
  [[nodiscard]] Places entry_places(ConstructorId entry) const;
  [[nodiscard]] Signature after_entry(ConstructorId entry, Signature scope) const;

  Count count_terms(SortId sort, Signature scope, int size);
  Count count_places(Places places, Signature scope, int size);
  Count count_tuples(std::size_t first, Signature scope, int size);

  Term term_at(SortId sort, const Scope& scope, int size, Count index);
  void places_at(Places places, const Scope& scope, int size, Count index,
                 std::vector<Term>& children);
  void tuple_at(std::size_t first, Scope scope, int size, Count index, std::vector<Term>& terms);
  bool entry_at(std::size_t first, Scope& scope, int& size, Count& index, Term& context);
  [[nodiscard]] Scope initial_scope() const;

  const Vocabulary& vocabulary_;
  std::vector<Proposition::Variable> variables_;
  std::size_t free_names_;
  std::vector<int> shifts_;  // By sort: where its names are counted in a signature.
  std::map<std::tuple<SortId, Signature, int>, Count> terms_;
  std::map<std::tuple<const Production*, std::size_t, Signature, int>, Count> places_;
  std::map<std::tuple<std::size_t, Signature, int>, Count> tuples_;
};

}  // namespace fand
