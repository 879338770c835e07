#include "oracle/repl/dialect.h"

#include "checker/base/text.h"
#include "oracle/repl/workspace.h"

namespace fand {
namespace {

// The first name after `let` or `let rec`. Empty for any other definition.
std::string name_defined_by(std::string_view definition) {
  const std::vector<std::string_view> words = split_words(definition);
  if (words.size() < 2 || words[0] != "let") {
    return {};
  }
  const std::string_view word = words[words.size() > 2 && words[1] == "rec" ? 2 : 1];
  return std::string(word.substr(0, word_end(word, 0)));
}

}  // namespace

std::string Dialect::program(const std::string& definitions, const std::string& expression) const {
  return definitions + expression;
}

bool Dialect::is_definition(const Workspace& workspace, const std::string& line) const {
  const std::vector<std::string_view> words = split_words(line);
  return !words.empty() && (words[0] == "let" || words[0] == "type") &&
         !workspace.can_read(workspace.around(line));
}

std::string Dialect::terminated(std::string_view definition) const {
  std::string text(definition);
  if (!definition.ends_with(terminator_)) {
    const std::string_view last_line = definition.substr(definition.rfind('\n') + 1);
    text += last_line.find("--") == std::string_view::npos ? "" : "\n";
    text += terminator_;
  }
  return text + "\n";
}

std::string Dialect::runner(const std::string& definitions, std::string_view newest) const {
  const std::string name = name_defined_by(newest);
  return definitions + (name.empty() ? "()" : name);
}

std::vector<std::string> Dialect::news(const std::string& type, std::string_view newest,
                                       std::size_t& /*listed*/) const {
  const std::string name = name_defined_by(newest);
  return name.empty() ? std::vector<std::string>() : std::vector{name + " : " + type};
}

std::vector<std::string_view> Dialect::prefixes(const Workspace& /*workspace*/,
                                                const std::string& program) const {
  const std::string_view ending = trim(terminator_);
  std::vector<std::string_view> parts;
  for (std::size_t end = program.rfind(ending); end != std::string::npos && end > 0;
       end = program.rfind(ending, end - 1)) {
    parts.push_back(std::string_view(program).substr(0, end + ending.size()));
  }
  return parts;
}

}  // namespace fand
