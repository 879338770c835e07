#pragma once

#include <filesystem>
#include <string_view>

#include "checker/calculus/rule_files.h"
#include "checker/plan/calculus.h"

namespace fand {

struct LoadOptions {
  Limits limits;
  // Built-in theorems take time to read, and some need another calculus.
  bool with_theorems = false;
};

// Loads a built-in calculus by name, or a rule file by its path from `directory`.
// Throws an error that names the line of any fault.
Calculus load_calculus(std::string_view name, const std::filesystem::path& directory = {},
                       const LoadOptions& options = {});

Calculus load_calculus(const RuleFile& file, const LoadOptions& options = {});

// As if `file` began by extending `base`. It may only remove, replace and add rules.
Calculus amend_calculus(Calculus base, const RuleFile& file);

}  // namespace fand
