#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "generators/languages/fand/tuned.h"

namespace fand::test {

// What a run of generated `fand` programs is like.
struct TermStatistics {
  double mean_nodes = 0;  // Of sort `Term`; types are not counted.
  // Shares of the programs.
  double with_coercion = 0;  // One that is not the identity.
  double with_application = 0;
  double with_variable = 0;
  double with_shadowing = 0;
  double with_constrained_instance = 0;
  // Rules for checking that no program's search used, nor that of one near miss for each.
  std::vector<std::string> unreached;
  std::vector<std::string> only_by_near_misses;
};

TermStatistics survey_programs(Workshop& workshop, std::uint64_t seed, int count, int size);

}  // namespace fand::test
