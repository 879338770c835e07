#include "checker/calculus/rule_files.h"

#include <algorithm>
#include <array>

#include <fmt/core.h>

namespace fand {
namespace {

constexpr std::string_view kBuiltInFolder = "spec/";

std::optional<RuleFile> built_in(std::string_view name) {
  const auto found = std::ranges::find(embedded_files(), name, &EmbeddedFile::name);
  if (found == embedded_files().end()) {
    return std::nullopt;
  }
  Source source{built_in_path(name), std::string(found->text)};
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
      const bool is_confusing = built_in(path.string()) || is_built_in_path(path.string());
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

std::string built_in_path(std::string_view name) {
  return fmt::format("{}{}.rules", kBuiltInFolder, name);
}

bool is_built_in_path(std::string_view path) {
  return path.starts_with(kBuiltInFolder);
}

bool is_core(const RuleFile& file) {
  constexpr std::array<std::string_view, 10> kFirst{
      "draft-disjoint", "draft-records", "exists", "fand",    "fr",
      "liberal",        "lrec",          "polyr",  "systemf", "untyped"};
  return !file.directory &&
         (file.name.find('/') != std::string::npos || std::ranges::count(kFirst, file.name) > 0);
}

bool is_in_library(std::string_view name) {
  const std::optional<RuleFile> file = built_in(name);
  return file && !is_core(*file);
}

bool is_as_built_in(const spec::Calculus& calculus, JudgmentId judgment,
                    std::optional<std::string_view> file) {
  const std::vector<bool> involved =
      spec::judgments_below(calculus, {.premises = {{.judgment = judgment}}});
  for (std::size_t id = 0; id < involved.size(); ++id) {
    const spec::Judgment& each = calculus.judgments[id];
    const std::string& path = each.origin.file->name;
    if (involved[id] &&
        (each.edited || (each.primitive == nullptr &&
                         !(file ? path == built_in_path(*file) : is_built_in_path(path))))) {
      return false;
    }
  }
  return true;
}

std::optional<RuleFile> find_rule_file(std::string_view name,
                                       const std::optional<std::filesystem::path>& directory,
                                       const Limits& limits) {
  std::optional<RuleFile> embedded = built_in(name);
  if (!directory || (embedded && name.find('/') == std::string_view::npos && is_core(*embedded))) {
    return embedded;
  }
  std::optional<RuleFile> file = on_disk(*directory / name, limits);
  return file ? file : embedded;
}

}  // namespace fand
