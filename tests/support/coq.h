#pragma once

#include <filesystem>
#include <string>

namespace fand::test {

// Has `coqc` compile one module of an exported project. Empty if it does.
std::string coq_complaint(const std::filesystem::path& folder, const std::string& module);
// The same for all that `fand export` writes.
std::string coq_complaint(const std::filesystem::path& folder);

}  // namespace fand::test
