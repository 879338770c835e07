// The interactive command.

#include <algorithm>
#include <ostream>

#include <fmt/core.h>

#include "checker/base/text.h"
#include "checker/polyr/syntax.h"
#include "checker/programs/surface.h"
#include "checker/rules/loader.h"
#include "checker/rules/rule_files.h"
#include "cli/invocation.h"
#include "cli/line_editor.h"
#include "oracle/evaluation/run.h"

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

// The definitions so far are put in front of each expression, and run again with it. What they
// print is shown only the first time.
class Repl {
 public:
  explicit Repl(Invocation& invocation)
      : invocation_(invocation),
        name_(invocation.options.calculus.empty() ? "fand" : invocation.options.calculus),
        calculus_(load(name_)) {}

  // False to end.
  bool obey(std::string_view line) {
    const std::size_t end = line.starts_with(':') ? std::min(line.find(' '), line.size()) : 0;
    const std::string_view command = line.substr(0, end);
    const std::string rest(trim(line.substr(end)));
    if (command.empty()) {
      enter(rest);
    } else if (command == ":type" || command == ":t") {
      invocation_.print_line(type_of(around(rest)));
    } else if (command == ":derive" || command == ":disjoint") {
      command == ":derive" ? show_derivation(rest) : compare_types(without_aliases(rest));
    } else if (command == ":load" && !rest.ends_with(".rules")) {
      load_program(rest);
    } else if (command == ":load" || command == ":calculus" || command == ":reload") {
      change_calculus(rest.empty() ? name_ : rest);
    } else if (command == ":reset") {
      kept_ = {};
    } else if (command == ":help") {
      invocation_.print_line(kHelp);
    } else if (command != ":quit" && command != ":q") {
      const std::string advice = suggestion(command, commands());
      throw Error(Diagnostic(Code::Usage, fmt::format("`{}` is not a command", command))
                      .help(advice.empty() ? "see `:help`" : advice));
    }
    return command != ":quit" && command != ":q";
  }

  // The commands, the calculi, and each word of a definition.
  [[nodiscard]] std::vector<std::string> words() const {
    std::vector<std::string> all = commands();
    std::ranges::copy(built_in_calculi(), std::back_inserter(all));
    const std::string& text = kept_.definitions;
    for (std::size_t at = 0; at < text.size(); at = std::max(word_end(text, at), at + 1)) {
      all.push_back(text.substr(at, word_end(text, at) - at));
    }
    return all;
  }

  [[nodiscard]] std::string prompt() const {
    return std::filesystem::path(name_).stem().string() + "> ";
  }

 private:
  struct Kept {
    std::string definitions;
    std::size_t printed_bytes = 0;
  };

  static std::vector<std::string> commands() {
    return {":type",   ":derive", ":disjoint", ":load", ":calculus",
            ":reload", ":reset",  ":help",     ":quit"};
  }

  [[nodiscard]] Calculus load(const std::string& name) const {
    return load_calculus(name, {}, {invocation_.options.limits});
  }
  [[nodiscard]] bool is_ml() const { return ml::Syntax::describes(calculus_); }

  [[nodiscard]] std::string around(const std::string& expression,
                                   const std::string& more = {}) const {
    const std::string definitions = kept_.definitions + more;
    return is_ml() && !definitions.empty() ? "let " + definitions + "in\n" + expression + "\nend"
                                           : definitions + expression;
  }

  [[nodiscard]] Inquiry inquire(const std::string& program) const {
    const Limits& limits = invocation_.options.limits;
    return {calculus_, decode_source("<repl>", program, limits), Inquiry::Subject::Program, limits};
  }

  [[nodiscard]] bool can_read(const std::string& program) const {
    try {
      return inquire(program).source() != nullptr;
    } catch (const Error&) {
      return false;
    }
  }

  [[nodiscard]] std::string type_of(const std::string& program) const {
    Inquiry inquiry = inquire(program);
    return checked_text(inquiry.solver(), inquiry.require());
  }

  // Gives the result, and counts in `printed` all that the program prints.
  std::string run(const std::string& program, std::size_t& printed) {
    Inquiry inquiry = inquire(program);
    const Answer& answer = inquiry.require();
    printed = 0;
    const Console console{[&](std::string_view text) {
      const std::size_t seen = kept_.printed_bytes - std::min(kept_.printed_bytes, printed);
      invocation_.out() << text.substr(std::min(seen, text.size())) << std::flush;
      printed += text.size();
    }};
    const Outcome outcome =
        run_program(inquiry.solver(), answer, {choose_engine(calculus_, "")}, console);
    return outcome_text(calculus_, answer, outcome, invocation_.options.limits) + " : " +
           checked_text(inquiry.solver(), answer);
  }

  // The text with what must follow a definition.
  [[nodiscard]] std::string as_definition(std::string_view text) const {
    const std::string_view ending = is_ml() ? "" : (calculus_.surface.empty() ? " in" : ";");
    const bool has_comment = text.substr(text.rfind('\n') + 1).find("--") != std::string_view::npos;
    return std::string(text)
        .append(has_comment ? "\n" : "")
        .append(text.ends_with(ending) ? "" : ending)
        .append("\n");
  }

  [[nodiscard]] bool is_definition(const std::string& text) const {
    const std::string_view first = text.empty() ? "" : split_words(text)[0];
    if (is_ml()) {
      return first == "val" || first == "fun" || (first == "type" && !can_read(around(text)));
    }
    return (first == "let" || first == "type") && !can_read(around(text));
  }

  void define(const std::string& text) {
    const std::string definition = as_definition(text);
    const std::vector<std::string_view> words = split_words(text);
    const std::string_view word = words.size() > 2 && words[1] == "rec"
                                      ? words[2]
                                      : words[std::min<std::size_t>(1, words.size() - 1)];
    const std::string name(words[0] == "let" ? word.substr(0, word_end(word, 0)) : "");
    std::size_t printed = 0;
    run(around(name.empty() || is_ml() ? "()" : name, definition), printed);
    const std::string earlier =
        is_ml() && !kept_.definitions.empty() ? type_of(kept_.definitions) : "";
    kept_ = {kept_.definitions + definition, printed};
    if (is_ml()) {
      std::string types = type_of(kept_.definitions);
      for (auto lines = earlier.starts_with("val") ? std::ranges::count(earlier + "\n", '\n') : 0;
           lines > 0; --lines) {
        types.erase(0, std::min(types.find('\n'), types.size()) + 1);
      }
      invocation_.out() << (types.starts_with("val") ? types + "\n" : "");
    } else if (!name.empty()) {
      invocation_.print_line(name + " : " + type_of(around(name)));
    }
  }

  // In MLPolyR an expression may change a record, so it is kept too.
  void enter(const std::string& text) {
    if (is_definition(text)) {
      define(text);
    } else if (std::size_t printed = 0; !text.empty()) {
      invocation_.print_line(run(around(text), printed));
      if (is_ml()) {
        kept_ = {kept_.definitions + "val it = " + text + "\n", printed};
      }
    }
  }

  // The definitions are the longest part that an expression can follow.
  void load_program(const std::string& path) {
    const SourcePtr file = read_source(std::filesystem::path(path), invocation_.options.limits);
    if (const std::string wanted = calculus_named_by(*file, name_); wanted != name_) {
      change_calculus(wanted);
    }
    const std::string text =
        file->text.substr(file->text.starts_with("-- calculus") ? file->line_around(0).end : 0);
    if (is_ml() && can_read("let " + text + "\nin () end")) {
      return define(text);
    }
    std::size_t printed = 0;
    invocation_.print_line(run(around(text), printed));
    const std::size_t begin = is_ml() ? std::min(text.find("let"), text.size()) + 3 : 0;
    const std::string ending = is_ml() || calculus_.surface.empty() ? "in" : ";";
    for (std::size_t end = text.rfind(ending); end != std::string::npos && end > begin;
         end = text.rfind(ending, end - 1)) {
      const std::string definitions =
          text.substr(begin, end - begin + (is_ml() ? 0 : ending.size())) + "\n";
      if (can_read(around("()", definitions)) &&
          inquire(around("()", definitions)).first() != nullptr) {
        kept_.printed_bytes = printed;
        run(around("()", definitions), printed);
        kept_ = {kept_.definitions + definitions, printed};
        return;
      }
    }
  }

  static std::string calculus_named_by(const Source& file, const std::string& current) {
    const std::optional<std::string> named = declared_calculus(file);
    if (!named) {
      return calculus_for_file(file.name) == "polyr" ? "polyr"
                                                     : (current == "polyr" ? "fand" : current);
    }
    return std::ranges::count(built_in_calculi(), *named) > 0
               ? *named
               : (std::filesystem::path(file.name).parent_path() / *named).string();
  }

  void change_calculus(const std::string& name) {
    calculus_ = load(name);
    name_ = name;
    const bool still_hold = kept_.definitions.empty() ||
                            (can_read(around("()")) && inquire(around("()")).first() != nullptr);
    invocation_.print_line(fmt::format(
        "calculus {}{}", name,
        still_hold ? "" : ", which does not take the definitions so far; they are dropped"));
    kept_ = still_hold ? kept_ : Kept();
  }

  Options options_for(std::string command) const {
    Options options = invocation_.options;
    options.command = std::move(command);
    options.calculus = name_;
    return options;
  }

  // A goal is read without the definitions, so their aliases are written out in it.
  [[nodiscard]] std::string without_aliases(const std::string& goal) const {
    std::string text;
    for (std::size_t at = 0, end = 0; at < goal.size(); at = end) {
      end = std::max(word_end(goal, at), at + 1);
      const std::string declaration = "type " + goal.substr(at, end - at);
      const auto is_declared = [&](std::string_view next) {
        return kept_.definitions.find(declaration + std::string(next)) != std::string::npos;
      };
      if (calculus_.surface != "fand" || word_end(goal, at) == at ||
          !(is_declared(" ") || is_declared("[") || is_declared("="))) {
        text += goal.substr(at, end - at);
        continue;
      }
      for (int depth = 0; end < goal.size() && (depth > 0 || goal[end] == '['); ++end) {
        depth += goal[end] == '[' ? 1 : (goal[end] == ']' ? -1 : 0);
      }
      text += "(" + type_of(around("error[" + goal.substr(at, end - at) + "] \"\"")) + ")";
    }
    return text;
  }

  void show_derivation(const std::string& text) {
    Options options = options_for("derive");
    if (!can_read(around(text))) {
      options.goal = without_aliases(text);
    } else {
      options.expression = can_read(text) && inquire(text).first() != nullptr ? text : around(text);
    }
    Invocation inner(options, invocation_.streams());
    derive(inner);
  }

  void compare_types(const std::string& text) {
    Options options = options_for("disjoint");
    const std::size_t turnstile = text.find("|-");
    options.context = turnstile == std::string::npos ? "" : text.substr(0, turnstile);
    const std::string types = text.substr(turnstile == std::string::npos ? 0 : turnstile + 2);
    int depth = 0;
    const auto star = std::ranges::find_if(types, [&](char each) {
      depth += each == '(' ? 1 : (each == ')' ? -1 : 0);
      return each == '*' && depth == 0;
    });
    const std::vector<std::string_view> words = split_words(types);
    if (star == types.end() && words.size() != 2) {
      throw Error(Diagnostic(Code::Usage, "write two types with `*` between"));
    }
    options.names = star == types.end()
                        ? std::vector<std::string>(words.begin(), words.end())
                        : std::vector<std::string>{{types.begin(), star}, {star + 1, types.end()}};
    Invocation inner(options, invocation_.streams());
    disjoint(inner);
  }

  Invocation& invocation_;
  std::string name_;
  Calculus calculus_;
  Kept kept_;
};

}  // namespace

Status repl(Invocation& invocation) {
  Repl session(invocation);
  LineEditor editor(invocation.streams(), [&] { return session.words(); });
  if (invocation.streams().is_interactive) {
    invocation.print_line("`:help` lists the commands, and Ctrl-D ends.");
  }
  for (bool goes_on = true; goes_on;) {
    const std::optional<std::string> line = editor.read(session.prompt());
    try {
      goes_on = line && session.obey(trim(*line));
    } catch (const Error& error) {
      invocation.report(error.diagnostic);
    }
    invocation.out().flush();
  }
  return Status::Yes;
}

}  // namespace fand::cli
