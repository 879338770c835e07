#pragma once

#include <algorithm>
#include <unordered_map>

#include "checker/terms/term.h"

namespace fand {

// Searches contexts. An entry is a node whose first child is the context before it. Long contexts
// get skip pointers, which make a search logarithmic when names were bound in order.
class ContextIndex {
 public:
  // The newest entry whose second child is the name, or null.
  Term find(Term context, Level name);
  // Whether the name is free anywhere in the context.
  bool mentions(const Grammar& grammar, Term context, Level name);
  void clear() { skips_.clear(); }

 private:
  struct Range {
    Level lowest = std::numeric_limits<Level>::max();
    Level highest = 0;

    void add(Range other) {
      lowest = std::min(lowest, other.lowest);
      highest = std::max(highest, other.highest);
    }
  };

  // The entries from one down to, but without, `target`, and the range of the names in them.
  struct Skip {
    Term target = nullptr;
    std::uint32_t length = 0;
    Range mentioned;
    Range declared;
  };

  template <typename Accepts>
  Term search(Term context, Level name, Range Skip::* range, const Accepts& accepts);
  const Skip& skip_from(Term entry);

  std::unordered_map<Term, Skip> skips_;
};

}  // namespace fand
