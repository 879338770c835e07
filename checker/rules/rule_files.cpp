#include "checker/rules/rule_files.h"

#include <algorithm>

#include <fmt/core.h>

namespace fand {
namespace {

std::optional<RuleFile> built_in(std::string_view name) {
  const auto found = std::ranges::find(embedded_files(), name, &EmbeddedFile::name);
  if (found == embedded_files().end()) {
    return std::nullopt;
  }
  Source source{fmt::format("spec/{}.rules", name), std::string(found->text)};
  return RuleFile{std::string(name), std::string(name), std::make_shared<Source>(std::move(source)),
                  std::nullopt};
}

std::optional<RuleFile> on_disk(const std::filesystem::path& stem, const Limits& limits) {
  for (const char* const ending : {"", ".rules"}) {
    const std::filesystem::path path =
        std::filesystem::path(stem).concat(ending).lexically_normal();
    std::error_code error;
    if (std::filesystem::exists(path, error) && !std::filesystem::is_directory(path, error)) {
      // Without `./`, such a path would be taken for a built-in calculus or file.
      const bool is_confusing = built_in(path.string()) || path.string().starts_with("spec/");
      const std::filesystem::path name = is_confusing ? "." / path : path;
      const std::filesystem::path canonical = std::filesystem::canonical(path, error);
      return RuleFile{name.string(), (error ? path : canonical).string(), read_source(name, limits),
                      path.parent_path()};
    }
  }
  return std::nullopt;
}

}  // namespace

std::vector<std::string> built_in_calculi() {
  std::vector<std::string> names;
  for (const EmbeddedFile& file : embedded_files()) {
    if (file.name.find('/') == std::string_view::npos) {
      names.emplace_back(file.name);
    }
  }
  return names;
}

std::optional<RuleFile> find_rule_file(std::string_view name,
                                       const std::optional<std::filesystem::path>& directory,
                                       const Limits& limits) {
  std::optional<RuleFile> embedded = built_in(name);
  if (!directory || (embedded && name.find('/') == std::string_view::npos)) {
    return embedded;
  }
  std::optional<RuleFile> file = on_disk(*directory / name, limits);
  return file ? file : embedded;
}

}  // namespace fand
