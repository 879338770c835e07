#pragma once

#include <filesystem>
#include <string_view>

#include "checker/rules/calculus.h"
#include "checker/rules/rule_files.h"

namespace fand {

// Loads a built-in calculus by name, or a rule file by its path from `directory`.
// Throws an error that names the line of any fault.
Calculus load_calculus(std::string_view name, const std::filesystem::path& directory = {},
                       const Limits& limits = {});

Calculus load_calculus(const RuleFile& file, const Limits& limits = {});

}  // namespace fand
