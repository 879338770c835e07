#include "oracle/languages/fand/dialect.h"

#include <algorithm>

#include <fmt/core.h>

#include "checker/base/text.h"
#include "checker/languages/fand/parser.h"
#include "oracle/repl/workspace.h"

namespace fand {
namespace {

// The end of the arguments in square brackets at `at`, or `at` if there are none.
std::size_t arguments_end(std::string_view text, std::size_t at) {
  for (int depth = 0; at < text.size() && (depth > 0 || text[at] == '['); ++at) {
    if (text[at] == '[') {
      ++depth;
    } else if (text[at] == ']') {
      --depth;
    }
  }
  return at;
}

// The names of the type aliases that are in scope after the definitions.
std::vector<std::string> aliases_in(const Workspace& workspace) {
  std::vector<std::string> names;
  if (workspace.definitions().empty()) {
    return names;
  }
  Forest forest(workspace.calculus().grammar);
  const SourcePtr source = workspace.source(workspace.around("()"));
  const Tree* rest =
      SurfaceParser(workspace.calculus(), forest, source, workspace.limits()).program();
  while (!rest->children.empty()) {
    const bool abbreviates = rest->kind == Tree::Kind::Abbreviation;
    if (abbreviates && rest->index != 0) {
      names.push_back(rest->children[0]->text);
    }
    rest = abbreviates ? rest->children[2] : rest->children.back();
  }
  return names;
}

}  // namespace

std::string FandDialect::without_aliases(const Workspace& workspace,
                                         const std::string& goal) const {
  const std::vector<std::string> names = aliases_in(workspace);
  std::string text;
  for (std::size_t at = 0, end = 0; at < goal.size(); at = end) {
    end = std::max(word_end(goal, at), at + 1);
    if (const std::string word = goal.substr(at, end - at); std::ranges::count(names, word) == 0) {
      text += word;
      continue;
    }
    end = arguments_end(goal, end);
    // `error[A] ""` has the type `A`, which is printed without aliases.
    text += fmt::format(
        "({})", workspace.type_of(fmt::format(R"(error[{}] "")", goal.substr(at, end - at))));
  }
  return text;
}

}  // namespace fand
