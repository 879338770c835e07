// The interactive command.

#include <algorithm>
#include <filesystem>
#include <ostream>

#include <fmt/core.h>

#include "checker/base/text.h"
#include "checker/calculus/rule_files.h"
#include "checker/registry/language.h"
#include "cli/invocation.h"
#include "cli/line_editor.h"
#include "oracle/repl/workspace.h"

namespace fand::cli {
namespace {

constexpr std::string_view kHelp =
    R"(An expression is run, and a definition is kept. A line that ends in `\` goes on.
  :type EXPRESSION      its type
  :derive TEXT          the derivation of an expression or a goal
  :disjoint A * B       whether two types are disjoint
  :load FILE            keep a file's definitions and run it; or take a .rules file as the calculus
  :calculus [NAME|PATH] show or change the calculus
  :reload               read the rule file again
  :reset, :help, :quit)";

std::vector<std::string> repl_commands() {
  return {":type",   ":derive", ":disjoint", ":load", ":calculus",
          ":reload", ":reset",  ":help",     ":quit"};
}

// The two sides of the first `*` outside parentheses, or else two words.
std::vector<std::string> two_types(const std::string& text) {
  int depth = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == '(') {
      ++depth;
    } else if (text[at] == ')') {
      --depth;
    } else if (text[at] == '*' && depth == 0) {
      return {text.substr(0, at), text.substr(at + 1)};
    }
  }
  const std::vector<std::string_view> words = split_words(text);
  if (words.size() != 2) {
    throw Error(Diagnostic(Code::Usage, "write two types with `*` between"));
  }
  return {words.begin(), words.end()};
}

class Repl {
 public:
  explicit Repl(Invocation& invocation)
      : invocation_(invocation),
        workspace_(
            invocation.options.calculus.empty() ? default_calculus() : invocation.options.calculus,
            invocation.options.limits, [&invocation](std::string_view text) {
              invocation.out() << text << std::flush;
              invocation.require_written();
            }) {}

  // False to end.
  bool obey(std::string_view line) {
    const std::size_t end =
        line.starts_with(':') ? std::min(line.find_first_of(" \t"), line.size()) : 0;
    const std::string_view command = line.substr(0, end);
    const std::string rest(trim(line.substr(end)));
    if (command == ":quit" || command == ":q") {
      return false;
    }
    if (command.empty()) {
      workspace_.enter(rest);
    } else if (command == ":type" || command == ":t") {
      invocation_.print_line(workspace_.type_of(rest));
    } else if (command == ":derive") {
      show_derivation(rest);
    } else if (command == ":disjoint") {
      compare_types(workspace_.without_aliases(rest));
    } else if (command == ":load" && rest.empty()) {
      throw Error(Diagnostic(Code::Usage, "`:load` needs a program or a rule file"));
    } else if (command == ":load" && !rest.ends_with(".rules")) {
      workspace_.load_program(rest);
    } else if (command == ":load" || command == ":calculus" || command == ":reload") {
      workspace_.change_calculus(rest.empty() ? workspace_.calculus_name() : rest);
    } else if (command == ":reset") {
      workspace_.reset();
    } else if (command == ":help") {
      invocation_.print_line(kHelp);
    } else {
      const std::string advice = suggestion(command, repl_commands());
      throw Error(Diagnostic(Code::Usage, fmt::format("`{}` is not a command", command))
                      .help(advice.empty() ? "see `:help`" : advice));
    }
    return true;
  }

  // The commands, the calculi, and each word of a definition.
  [[nodiscard]] std::vector<std::string> words() const {
    std::vector<std::string> all = repl_commands();
    std::ranges::copy(built_in_calculi(), std::back_inserter(all));
    const std::string& text = workspace_.definitions();
    for (std::size_t at = 0; at < text.size(); at = std::max(word_end(text, at), at + 1)) {
      all.push_back(text.substr(at, word_end(text, at) - at));
    }
    return all;
  }

  [[nodiscard]] std::string prompt() const {
    return std::filesystem::path(workspace_.calculus_name()).stem().string() + "> ";
  }

 private:
  [[nodiscard]] Options options_for(std::string command) const {
    Options options = invocation_.options;
    options.command = std::move(command);
    options.calculus = workspace_.calculus_name();
    return options;
  }

  void show_derivation(const std::string& text) {
    Options options = options_for("derive");
    options.expression = workspace_.as_program(text);
    if (!options.expression) {
      options.goal = workspace_.without_aliases(text);
    }
    Invocation inner(options, invocation_.streams());
    derive(inner);
  }

  void compare_types(std::string text) {
    constexpr std::string_view kTurnstile = "|-";
    Options options = options_for("disjoint");
    if (const std::size_t at = text.find(kTurnstile); at != std::string::npos) {
      options.context = text.substr(0, at);
      text.erase(0, at + kTurnstile.size());
    }
    options.names = two_types(text);
    Invocation inner(options, invocation_.streams());
    disjoint(inner);
  }

  Invocation& invocation_;
  Workspace workspace_;
};

}  // namespace

Status repl(Invocation& invocation) {
  Repl loop(invocation);
  LineEditor editor(invocation.streams(), [&] { return loop.words(); });
  if (invocation.streams().is_interactive) {
    invocation.print_line("`:help` lists the commands, and Ctrl-D ends.");
  }
  for (bool goes_on = true; goes_on;) {
    const std::optional<std::string> line = editor.read(loop.prompt());
    try {
      goes_on = line && loop.obey(trim(*line));
    } catch (const Error& error) {
      invocation.report(error.diagnostic);
    }
    invocation.out().flush();
  }
  return Status::Yes;
}

}  // namespace fand::cli
