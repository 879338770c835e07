#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "checker/calculus/calculus.h"
#include "generators/core/vocabulary.h"

namespace fand {

// The labels and literals of an enumeration.
struct LiteralSample {
  struct Literal {
    std::int64_t number = 0;
    std::string text;
    auto operator<=>(const Literal&) const = default;
  };

  // By kind of leaf. The labels are those that must be told from all others.
  std::map<Leaf, std::vector<Literal>> literals;
  bool orders_labels = false;  // It may matter which of two labels comes first.
};

// A few of each kind, and those that the proposition and the rules below it mention.
LiteralSample sample_for(const spec::Calculus& calculus, const spec::Proposition& proposition);

// Numbers all tuples of terms of some sorts, smallest first, so that any one can be built without
// the others. Nothing is left out: any name may be free, or be any other of its sort; contexts may
// declare a name twice; and `internal` forms count. Only the literals are a sample. Tuples that
// differ only by a renaming, of names or of labels, count once.
//
// Size is the number of constructors, not counting empty contexts.
class ExhaustiveEnumerator {
 public:
  ExhaustiveEnumerator(const Vocabulary& vocabulary, std::vector<SortId> sorts,
                       LiteralSample sample);

  // Empty past the last tuple.
  std::optional<std::vector<Term>> tuple(std::uint64_t index);

  // The largest size whose tuples all have an index below `count`; -1 if there is none.
  int size_covered_by(std::uint64_t count);

  // The literals that stand in for all, as they are written.
  [[nodiscard]] std::vector<std::string> sampled_literals() const;

 private:
  // A term that is still to be chosen.
  struct Gap {
    SortId sort = kNoSort;
    std::vector<SortId> binders;  // The sorts of those in scope there.
    auto operator<=>(const Gap&) const = default;
  };

  // A tuple is chosen node by node, from left to right. What remains to be chosen depends on this.
  struct State {
    std::vector<Gap> gaps;        // The next is last.
    std::map<SortId, int> names;  // How many free names of each sort have been used.
    int labels = 0;               // And labels, other than those of the sample.
    int size = 0;                 // That is left.
    auto operator<=>(const State&) const = default;
  };

  struct Choice {
    enum class Kind : std::uint8_t {
      Constructor,
      BoundName,
      FreeName,
      Literal,
      OldLabel,
      NewLabel
    };
    Kind kind = Kind::Constructor;
    int index = 0;
  };

  // The ways to go on from a state.
  struct Fork {
    std::uint64_t tuples = 0;
    std::vector<std::pair<Choice, const Fork*>> ways;
  };

  class Builder;

  const Fork& fork_at(const State& state);
  const Fork& start(int size);
  [[nodiscard]] std::vector<std::pair<Choice, State>> ways_from(State state) const;
  void add_leaves(const Gap& gap, const State& rest,
                  std::vector<std::pair<Choice, State>>& ways) const;
  [[nodiscard]] Gap gap_at(const Production& production, std::size_t place, const Gap& outer) const;
  [[nodiscard]] bool holds(SortId sort, SortId inner) const;

  Store& store_;
  std::vector<SortId> sorts_;
  LiteralSample sample_;
  std::vector<std::vector<SortId>> within_;          // By sort.
  std::vector<std::vector<std::string>> spellings_;  // The same.
  std::map<State, Fork> forks_;
  std::vector<const Fork*> starts_;  // By size.
};

}  // namespace fand
