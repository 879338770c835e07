#pragma once

#include <map>
#include <set>
#include <vector>

#include "oracle/smt/rule_properties.h"

// Which rules a formula can stand for exactly. docs/proofs.md gives the argument.
//
// A use of a rule makes new names: it opens binders, and has `fresh`. The formulas have just one
// *opening name* of each sort, and put it for all of those. That is right if no one operation of
// the rule can see two of a sort: for that operation, the change is only a renaming.

namespace fand {

struct RuleReading {
  bool is_exact = true;  // If the opening names of the sorts in `opened` are free in no input.
  std::set<SortId> opened;
  std::vector<PlaceSet> demands;  // For each premise, the outputs that anything depends on.
};

class RuleReadings {
 public:
  explicit RuleReadings(RuleProperties& rules) : properties(rules) {}

  // For a goal of which only the outputs in `demand` are of interest.
  const RuleReading& of(const spec::Rule& rule, PlaceSet demand);

  RuleProperties& properties;

 private:
  std::map<std::pair<const spec::Rule*, PlaceSet>, RuleReading> known_;
};

// A proposition is about all terms, so it is exact only if it opens nothing.
RuleReading read_proposition(RuleProperties& properties, const spec::Proposition& proposition);

// The outermost calls in a term that may have no value. Whether the term can be built depends on
// nothing else.
std::vector<const spec::Schema*> partial_calls(RuleProperties& properties,
                                               const spec::Schema& term);

}  // namespace fand
