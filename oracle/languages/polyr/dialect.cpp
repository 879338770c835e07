#include "oracle/languages/polyr/dialect.h"

#include <algorithm>
#include <sstream>

#include "checker/base/text.h"
#include "checker/languages/polyr/surface/tokens.h"
#include "oracle/repl/workspace.h"

namespace fand::ml {
namespace {

// The lines `val NAME : TYPE`, of what `check` prints for MLPolyR's declarations.
std::vector<std::string> declaration_lines(const std::string& checked) {
  std::vector<std::string> lines;
  std::istringstream stream(checked);
  for (std::string line; std::getline(stream, line) && line.starts_with("val");) {
    lines.push_back(line);
  }
  return lines;
}

// Declarations stand between `let` and `in`, and are a program by themselves too.
class MlpolyrDialect : public Dialect {
 public:
  MlpolyrDialect() : Dialect("") {}

  [[nodiscard]] std::string program(const std::string& definitions,
                                    const std::string& expression) const override {
    return definitions.empty() ? expression : "let " + definitions + "in\n" + expression + "\nend";
  }

  [[nodiscard]] bool is_definition(const Workspace& workspace,
                                   const std::string& line) const override {
    const std::vector<std::string_view> words = split_words(line);
    const std::string_view first = words.empty() ? "" : words[0];
    // Without the parentheses, declarations could be read as a whole program.
    return first == "val" || first == "fun" ||
           ((first == "type" || only_defines(workspace, line)) &&
            !workspace.can_read(workspace.around("(" + line + "\n)")));
  }

  [[nodiscard]] bool only_defines(const Workspace& workspace,
                                  const std::string& file) const override {
    return workspace.can_read("let " + file + "\nin () end");
  }

  // An expression may change a record.
  [[nodiscard]] std::string remembered(const std::string& expression) const override {
    return "val it = (" + expression + "\n)\n";
  }

  [[nodiscard]] std::string runner(const std::string& definitions,
                                   std::string_view /*newest*/) const override {
    return definitions;
  }

  std::vector<std::string> news(const std::string& type, std::string_view /*newest*/,
                                std::size_t& listed) const override {
    std::vector<std::string> lines = declaration_lines(type);
    const std::size_t known = std::min(std::exchange(listed, lines.size()), lines.size());
    lines.erase(lines.begin(), lines.begin() + static_cast<std::ptrdiff_t>(known));
    return lines;
  }

  // They begin after the first token, which is `let`.
  [[nodiscard]] std::vector<std::string_view> prefixes(const Workspace& workspace,
                                                       const std::string& program) const override {
    const std::size_t begin = tokens_of(workspace.source(program)).front().span.end;
    std::vector<std::string_view> parts;
    for (std::size_t end = program.rfind("in"); end != std::string::npos && end > begin;
         end = program.rfind("in", end - 1)) {
      parts.push_back(std::string_view(program).substr(begin, end - begin));
    }
    return parts;
  }
};

}  // namespace

const Dialect& mlpolyr_dialect() {
  static const MlpolyrDialect kDialect;
  return kDialect;
}

}  // namespace fand::ml
