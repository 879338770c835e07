#pragma once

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

// All of tests/cases, and every example with its `-- prints:` lines as the answer.
std::vector<Case> all_cases();

}  // namespace fand::test
