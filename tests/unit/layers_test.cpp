// The shape of the source tree, as docs/internals.md states it.

#include <map>
#include <set>

#include <catch2/catch.hpp>

#include "checker/base/components.h"
#include "tests/support/files.h"

namespace fand::test {
namespace {

namespace fs = std::filesystem;

struct Inclusion {
  fs::path file;
  fs::path header;
};

// Each layer, with those that it may include.
const std::map<std::string, std::set<std::string>>& layers() {
  static const std::map<std::string, std::set<std::string>> kLayers{
      {"checker", {"checker"}},
      {"generators", {"generators", "checker"}},
      {"native", {"native", "checker"}},
      {"oracle", {"oracle", "generators", "native", "checker"}},
      {"cli", {"cli", "oracle", "generators", "native", "checker"}}};
  return kLayers;
}

std::vector<Inclusion> inclusions() {
  constexpr std::string_view kDirective = "#include \"";
  std::vector<Inclusion> all;
  for (const auto& [layer, allowed] : layers()) {
    for (const fs::path& path : fs::recursive_directory_iterator(in_project(layer))) {
      const bool is_source = path.extension() == ".h" || path.extension() == ".cpp";
      for (const std::string& line : lines_of(is_source ? read_file(path) : "")) {
        if (line.starts_with(kDirective) && line.find('/') != std::string::npos) {
          all.push_back({path.lexically_relative(in_project("")),
                         line.substr(kDirective.size(), line.rfind('"') - kDirective.size())});
        }
      }
    }
  }
  return all;
}

bool is_of_a_language(const fs::path& path) {
  return std::ranges::count(path, fs::path("languages")) > 0;
}

TEST_CASE("layers include only those below them, and no header that only forwards") {
  const std::vector<Inclusion> all = inclusions();
  REQUIRE(all.size() > 500);
  for (const Inclusion& each : all) {
    CAPTURE(each.file, each.header);
    CHECK(layers().at(*each.file.begin()).contains(*each.header.begin()));
    CHECK(fs::exists(in_project(each.header)));
  }
}

TEST_CASE("only a language's own folders include a language's headers") {
  for (const Inclusion& each : inclusions()) {
    CAPTURE(each.file, each.header);
    CHECK((is_of_a_language(each.file) || !is_of_a_language(each.header)));
  }
}

TEST_CASE("the kernel includes nothing of the engine") {
  const std::set<fs::path> allowed{"checker/base", "checker/terms", "checker/calculus",
                                   "checker/kernel"};
  for (const Inclusion& each : inclusions()) {
    CAPTURE(each.file, each.header);
    CHECK((!allowed.contains(each.file.parent_path()) ||
           allowed.contains(each.header.parent_path())));
  }
}

TEST_CASE("no folders include each other, directly or through others") {
  const std::vector<Inclusion> all = inclusions();
  std::map<fs::path, std::size_t> numbers;
  const auto number_of = [&](const fs::path& file) {
    return numbers.try_emplace(file.parent_path(), numbers.size()).first->second;
  };
  Digraph includes(2 * all.size());
  for (const Inclusion& each : all) {
    const std::size_t included = number_of(each.header);
    includes[number_of(each.file)].push_back(included);
  }
  const std::vector<std::size_t> components = component_numbers(includes);
  for (const Inclusion& each : all) {
    const std::size_t from = number_of(each.file);
    const std::size_t to = number_of(each.header);
    CAPTURE(each.file, each.header);
    CHECK((from == to || components[from] != components[to]));
  }
}

}  // namespace
}  // namespace fand::test
