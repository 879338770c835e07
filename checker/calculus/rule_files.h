#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "checker/base/source.h"
#include "checker/calculus/calculus.h"

namespace fand {

struct EmbeddedFile {
  std::string_view name;  // Its path below spec/, without the ending.
  std::string_view text;
};

// Generated from spec/ by the build.
std::span<const EmbeddedFile> embedded_files();

std::vector<std::string> built_in_calculi();

// What messages call a built-in file. No file of a user's goes by such a name.
std::string built_in_path(std::string_view name);
bool is_built_in_path(std::string_view path);

// Whether a judgment, and all that it asks, are just as built-in files state them: any such files,
// or only the one with this name.
bool is_as_built_in(const spec::Calculus& calculus, JudgmentId judgment,
                    std::optional<std::string_view> file = {});

struct RuleFile {
  std::string name;      // A built-in name, or a path as the user would write it.
  std::string identity;  // The same for all paths to one file.
  SourcePtr source;
  std::optional<std::filesystem::path> directory;  // Unless it is built in.
};

// A plain name is a built-in calculus if there is one. Anything else is first sought as a path
// from `directory`, with or without the ending `.rules`.
std::optional<RuleFile> find_rule_file(std::string_view name,
                                       const std::optional<std::filesystem::path>& directory,
                                       const Limits& limits);

// Whether it is built in for the five papers, and not one of the library. Those win over a user's
// file of the same name.
bool is_core(const RuleFile& file);

// Whether it is the name of a built-in calculus that is not one of those.
bool is_in_library(std::string_view name);

}  // namespace fand
