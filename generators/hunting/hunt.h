#pragma once

#include <unordered_set>

#include "generators/hunting/dial.h"
#include "generators/hunting/traits.h"
#include "generators/workshop/shrinking.h"

namespace fand {

// A run of cases for one proposition, each made in the light of those before. It keeps a small case
// for each trait that it has seen, and most new cases are changes to one with a rare trait. The run
// depends only on its seed, and not on the workshops that it is given.
class Hunt {
 public:
  Hunt(const Calculus& calculus, const Proposition& proposition, std::uint64_t seed);

  // A case that it has not given before, or nothing if this try fails. `fixed` has a value or null
  // for each variable, or is empty. What comes of the case is to be told to `learn`.
  Values propose(Workshop& workshop, const Values& fixed);
  // `traits` is null unless the case met the premises. `cost` is in steps of search.
  void learn(const Values& values, const Traits* traits, std::uint64_t cost);

 private:
  struct Record {
    std::uint32_t kept = 0;  // The number of a case that has the trait.
    std::uint32_t count = 0;
  };

  struct Kept {
    Values values;
    std::size_t nodes = 0;
  };

  // The dials of one way to make cases.
  struct Settings {
    std::vector<Dial> habits = std::vector(Backward::kHabitCount, Dial(2));
    Dial size{4};
    Dial aims{2};
    Dial meets_conclusions{2};
  };

  Values make(Workshop& workshop, const Values& fixed);
  Backward::Request request_for(Workshop& workshop, Settings& settings, std::span<const int> sizes);
  Values changed(Workshop& workshop, const Values& fixed, Sketcher::Edit edit);
  bool is_new(const Values& values, std::size_t most_nodes);
  const Kept& with_rare_trait();
  bool keep(const Values& values, const Traits& traits);

  const Proposition& proposition_;
  Random random_;
  Store store_;
  std::vector<SortId> sorts_;
  std::vector<Record> records_;           // By trait.
  std::vector<std::uint32_t> seen_;       // Traits.
  std::vector<std::uint32_t> suspicious_;  // Those that concern suspect rules.
  std::vector<Kept> kept_;
  std::optional<Kept> latest_;  // The last case to meet the premises, so that changes can add up.
  std::unordered_set<std::uint64_t> given_;
  std::uint64_t cost_of_making_ = 0;

  Dial source_;
  Settings afresh_;
  Settings changing_;
  Dial uses_rules_{2};
  Dial loosens_{2};
  Dial opens_contexts_{2};
  Dial further_edits_{3};
};

}  // namespace fand
