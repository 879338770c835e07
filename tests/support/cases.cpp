#include "tests/support/cases.h"

#include <sstream>

#include "checker/programs/surface.h"
#include "tests/support/files.h"

namespace fand::test {
namespace {

Case from_heading(const std::string& line) {
  Case heading;
  std::istringstream(line.substr(3)) >> heading.name >> heading.calculus;
  heading.answer = line.substr(line.find(" => ") + 4);
  for (std::size_t at = 0; (at = heading.answer.find("\\n", at)) != std::string::npos;) {
    heading.answer.replace(at, 2, "\n");
  }
  return heading;
}

Case from_example(const std::filesystem::path& path) {
  Case example{path.filename(), calculus_for_file(path), "", read_file(path)};
  for (const std::string& line : lines_of(example.text)) {
    if (const std::string mark = path.extension() == ".mlpr" ? "   prints: " : "-- prints: ";
        line.starts_with(mark)) {
      example.answer += (example.answer.empty() ? "" : "\n") + line.substr(mark.size());
    } else if (const std::string first = "-- calculus: "; line.starts_with(first)) {
      example.calculus = (line.ends_with(".rules") ? "examples/" : "") + line.substr(first.size());
    }
  }
  return example;
}

}  // namespace

std::vector<Case> read_cases(const std::string& ending) {
  std::vector<Case> cases;
  for (const std::filesystem::path& path : project_files("tests/cases", ending)) {
    for (const std::string& line : lines_of(read_file(path))) {
      if (line.starts_with("== ")) {
        cases.push_back(from_heading(line));
      } else if (!line.starts_with('#') && !line.empty()) {
        cases.back().text += line + "\n";
      }
    }
  }
  return cases;
}

std::string variant_text(const Case& variant) {
  return "extends " + variant.calculus + "\n" + variant.text;
}

std::optional<std::string> broken_theorem(const std::filesystem::path& file) {
  constexpr std::string_view kLead = "# breaks ";
  const std::string text = read_file(file);
  if (!text.starts_with(kLead)) {
    return std::nullopt;
  }
  return text.substr(kLead.size(), text.find_first_of(":\n") - kLead.size());
}

std::vector<Case> all_cases() {
  std::vector<Case> cases = read_cases(".cases");
  for (const std::filesystem::path& path : project_files("examples", "")) {
    cases.push_back(from_example(path));
  }
  return cases;
}

}  // namespace fand::test
