#pragma once

#include "checker/export/coq_project.h"

namespace fand::coq {

bool is_installed();

// What Coq says of a file.
struct Outcome {
  bool is_accepted = false;
  std::string complaint;
};

// Has `coqc` compile the wanted modules and all that they need, which must have been written to the
// folder. A file that it has accepted there before, with the same needs, is not compiled again. One
// that prints its assumptions is accepted only if it has none.
std::map<std::string, Outcome> check(const std::filesystem::path& folder,
                                     const std::vector<File>& files,
                                     const std::vector<std::string>& wanted, unsigned jobs,
                                     const std::function<void(const std::string&)>& on_start);

}  // namespace fand::coq
