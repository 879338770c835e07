#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace fand::test {

// case ::= "== " name calculus " => " answer NEWLINE text
//
// For a program the answer is `accept`, `reject`, `fail`, or what `run` prints, with `\n` between
// lines. For a goal it is `holds` or `does not hold`.
struct Case {
  std::string name;
  std::string calculus;
  std::string answer;
  std::string text;

  [[nodiscard]] bool is_goal() const { return answer == "holds" || answer == "does not hold"; }
  [[nodiscard]] bool runs() const { return !is_goal() && answer != "accept" && answer != "reject"; }
};

// The cases in the files of tests/cases that have this ending.
std::vector<Case> read_cases(const std::string& ending);

// The rule file for a case from a `.variants` file, to be read beside examples/.
std::string variant_text(const Case& variant);

// A rule file with a planted fault starts with `# breaks THEOREM`.
std::optional<std::string> broken_theorem(const std::filesystem::path& file);

// All of tests/cases, and every example with its `-- prints:` lines as the answer.
std::vector<Case> all_cases();

}  // namespace fand::test
