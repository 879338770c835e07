#include "tests/support/command.h"

#include <optional>
#include <sstream>

#include "cli/cli.h"
#include "tests/support/files.h"

namespace fand::test {
namespace {

// The words of each command in a pipeline.
std::vector<std::vector<std::string>> split_pipeline(const std::string& line) {
  std::vector<std::vector<std::string>> commands(1);
  std::optional<std::string> word;
  char quote = 0;
  for (const char next : line + " ") {
    if (next == quote || (quote == 0 && (next == '\'' || next == '"'))) {
      quote = quote == 0 ? next : '\0';
      word = word.value_or("");
    } else if (quote == 0 && next == '|') {
      commands.emplace_back();
    } else if (quote != 0 || next != ' ') {
      word = word.value_or("") + next;
    } else if (word) {
      commands.back().push_back(*word);
      word.reset();
    }
  }
  return commands;
}

}  // namespace

Result fand(const std::vector<std::string>& arguments, const std::string& input) {
  std::istringstream in(input);
  std::ostringstream out;
  std::ostringstream err;
  cli::Streams streams{in, out, err};
  const int status = cli::execute(arguments, streams);
  return {status, out.str(), err.str()};
}

Result shell(const std::string& line) {
  Result result;
  for (std::vector<std::string>& words : split_pipeline(line)) {
    if (words.size() > 2 && words[words.size() - 2] == "<") {
      result.out = read_file(words.back());
      words.resize(words.size() - 2);
    }
    const std::string earlier_errors = result.err;
    result = fand({words.begin() + 1, words.end()}, result.out);
    result.err.insert(0, earlier_errors);
  }
  return result;
}

}  // namespace fand::test
