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
  // No case will have more nodes.
  void limit_to(std::size_t nodes) { most_nodes_ = ceiling_ = static_cast<double>(nodes); }
  // For a case that was too large to be judged. Later ones are smaller, for a while.
  void keep_below(const Values& values);

 private:
  struct Record {
    std::uint32_t kept = 0;  // The number of a case that has the trait.
    std::uint32_t count = 0;
  };

  struct Kept {
    Values values;
    std::size_t nodes = 0;
    bool has_suspect = false;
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
  Values trimmed(Workshop& workshop, const Values& fixed);
  Values changed(Workshop& workshop, const Values& fixed, Sketcher::Edit edit);
  bool is_new(const Values& values, std::size_t most_nodes);
  const Kept& pick_parent();
  const Kept& with_rare_rule();
  const Kept& with_rare_trait();
  std::vector<std::uint32_t> with_rare_pairs(const Traits& traits);
  bool keep(const Values& values, const Traits& traits);

  const Proposition& proposition_;
  Random random_;
  Store store_;
  std::vector<SortId> sorts_;
  std::vector<Record> records_;  // By trait; and then again, for cases that use a suspect rule.
  std::vector<std::uint32_t> rule_counts_;
  std::vector<std::vector<std::uint32_t>> users_;  // By rule: the kept cases that use it.
  std::vector<std::size_t> used_rules_;
  std::vector<std::uint32_t> seen_;        // Traits.
  std::vector<std::uint32_t> suspicious_;  // Those of the second kind.
  std::vector<Kept> kept_;
  std::optional<Kept> latest_;  // The last case to meet the premises, so that changes can add up.
  std::unordered_set<std::uint64_t> given_;
  std::uint64_t cost_of_making_ = 0;
  double ceiling_;
  double most_nodes_;  // In a case, besides what is fixed.
  int trims_due_ = 0;  // The newest case that is kept may have parts that it does not need.

  Dial source_;
  Settings afresh_;
  Settings changing_;
  Dial uses_rules_{2};
  Dial loosens_{2};
  Dial opens_contexts_{2};
  Dial further_edits_{3};
};

}  // namespace fand
