#pragma once

#include <optional>
#include <string>
#include <vector>

// The faults of tests/faults, which only `fand_faulty` has.

namespace fand::test {

struct PlantedFault {
  std::string name;
  std::string culprits;  // Those that may be blamed, with commas between.
  std::vector<std::string> command;
};

std::vector<PlantedFault> planted_faults();

// What the fault's command found first.
struct Capture {
  std::string culprit;
  std::size_t nodes = 0;
  std::size_t nodes_before = 0;
};

// Runs the command in the working directory, with these arguments added.
std::optional<Capture> hunt(const PlantedFault& fault, const std::vector<std::string>& arguments);

}  // namespace fand::test
