#include "oracle/repl/workspace.h"

#include <algorithm>
#include <filesystem>
#include <sstream>

#include <fmt/core.h>

#include "checker/base/text.h"
#include "checker/mlpolyr/tokens.h"
#include "checker/polyr/syntax.h"
#include "checker/programs/surface.h"
#include "checker/rules/loader.h"
#include "checker/rules/rule_files.h"
#include "checker/surface/parser.h"
#include "oracle/evaluation/run.h"

namespace fand {
namespace {

// A file that names no calculus keeps the current one, unless it is in the other language.
std::string calculus_wanted_by(const Source& file, const std::string& current) {
  if (const std::optional<std::string> named = declared_calculus(file)) {
    return std::ranges::count(built_in_calculi(), *named) > 0
               ? *named
               : (std::filesystem::path(file.name).parent_path() / *named).string();
  }
  const std::string by_ending = calculus_for_file(file.name);
  return by_ending == "polyr" || current == "polyr" ? by_ending : current;
}

// The first name after `let` or `let rec`. Empty for any other definition.
std::string name_defined_by(std::string_view definition) {
  const std::vector<std::string_view> words = split_words(definition);
  if (words.size() < 2 || words[0] != "let") {
    return {};
  }
  const std::string_view word = words[words.size() > 2 && words[1] == "rec" ? 2 : 1];
  return std::string(word.substr(0, word_end(word, 0)));
}

// The lines `val NAME : TYPE`, of what `check` prints for MLPolyR's declarations.
std::vector<std::string> declaration_lines(const std::string& checked) {
  std::vector<std::string> lines;
  std::istringstream stream(checked);
  for (std::string line; std::getline(stream, line) && line.starts_with("val");) {
    lines.push_back(line);
  }
  return lines;
}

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

}  // namespace

Workspace::Workspace(const std::string& calculus, const Limits& limits, Writer write)
    : limits_(limits),
      write_(std::move(write)),
      name_(calculus),
      calculus_(load_calculus(calculus, {}, {limits})) {}

bool Workspace::is_ml() const {
  return ml::Syntax::describes(calculus_);
}

std::string Workspace::around(const std::string& expression,
                              const std::string& more_definitions) const {
  const std::string definitions = kept_.definitions + more_definitions;
  return is_ml() && !definitions.empty() ? "let " + definitions + "in\n" + expression + "\nend"
                                         : definitions + expression;
}

Inquiry Workspace::inquire(const std::string& program) const {
  return {calculus_, decode_source("<repl>", program, limits_), Inquiry::Subject::Program, limits_};
}

bool Workspace::can_read(const std::string& program) const {
  try {
    return inquire(program).source() != nullptr;
  } catch (const Error&) {
    return false;
  }
}

bool Workspace::accepts(const std::string& program) const {
  return can_read(program) && inquire(program).first() != nullptr;
}

// The first `shown_bytes` of what the program prints are not written.
Workspace::Run Workspace::run(const std::string& program, std::size_t shown_bytes) const {
  Inquiry inquiry = inquire(program);
  const Answer& answer = inquiry.require();
  std::size_t printed = 0;
  const Console console{[&](std::string_view text) {
    const std::size_t shown = shown_bytes - std::min(shown_bytes, printed);
    write_(text.substr(std::min(shown, text.size())));
    printed += text.size();
  }};
  const RunOptions options{.engine = choose_engine(calculus_, ""),
                           .steps = limits_.steps,
                           .machine = {.result_bytes = limits_.output_bytes}};
  const Outcome outcome = run_program(inquiry.solver(), answer, options, console);
  return {outcome_text(calculus_, answer, outcome, limits_), checked_text(inquiry.solver(), answer),
          printed};
}

std::string Workspace::type_of(const std::string& expression) const {
  Inquiry inquiry = inquire(around(expression));
  return checked_text(inquiry.solver(), inquiry.require());
}

std::optional<std::string> Workspace::as_program(const std::string& text) const {
  if (!can_read(around(text))) {
    return std::nullopt;
  }
  return accepts(text) ? text : around(text);
}

bool Workspace::is_ml_declarations(const std::string& text) const {
  return can_read("let " + text + "\nin () end");
}

bool Workspace::is_definition(const std::string& text) const {
  const std::vector<std::string_view> words = split_words(text);
  const std::string_view first = words.empty() ? "" : words[0];
  if (is_ml()) {
    // Without the parentheses, declarations could be read as a whole program.
    return first == "val" || first == "fun" ||
           ((first == "type" || is_ml_declarations(text)) && !can_read(around("(" + text + "\n)")));
  }
  return (first == "let" || first == "type") && !can_read(around(text));
}

// With what must come between it and the rest of a program.
std::string Workspace::terminated(std::string_view definition) const {
  std::string text(definition);
  if (!is_ml()) {
    const std::string_view ending = calculus_.surface.empty() ? " in" : ";";
    const std::string_view last_line = definition.substr(definition.rfind('\n') + 1);
    if (!definition.ends_with(ending)) {
      text += last_line.find("--") == std::string_view::npos ? "" : "\n";
      text += ending;
    }
  }
  return text + "\n";
}

// Runs the definitions and keeps them. Gives a line with the type of `name`, if that is not empty;
// or in MLPolyR, where declarations are a program by themselves, one for each new name.
std::vector<std::string> Workspace::keep(const std::string& definitions, const std::string& name,
                                         std::size_t shown_bytes) {
  const std::string all = kept_.definitions + definitions;
  if (is_ml()) {
    const Run result = run(all, shown_bytes);
    std::vector<std::string> lines = declaration_lines(result.type);
    const std::size_t known = std::min(kept_.ml_names, lines.size());
    kept_ = {all, result.printed_bytes, lines.size()};
    lines.erase(lines.begin(), lines.begin() + static_cast<std::ptrdiff_t>(known));
    return lines;
  }
  const Run result = run(all + (name.empty() ? "()" : name), shown_bytes);
  kept_ = {all, result.printed_bytes};
  if (name.empty()) {
    return {};
  }
  return {name + " : " + result.type};
}

void Workspace::define(const std::string& text) {
  for (const std::string& line :
       keep(terminated(text), name_defined_by(text), kept_.printed_bytes)) {
    write_(line + "\n");
  }
}

void Workspace::evaluate(const std::string& expression) {
  const Run result = run(around(expression), kept_.printed_bytes);
  write_(fmt::format("{} : {}\n", result.value, result.type));
  // In MLPolyR an expression may change a record, so it is kept too.
  if (is_ml()) {
    kept_ = {kept_.definitions + "val it = (" + expression + "\n)\n", result.printed_bytes,
             kept_.ml_names + 1};
  }
}

void Workspace::enter(const std::string& text) {
  if (is_definition(text)) {
    define(text);
  } else if (!text.empty()) {
    evaluate(text);
  }
}

// The longest part that an expression can follow.
std::optional<std::string> Workspace::definitions_in(const std::string& program) const {
  // MLPolyR's begin after the first token, which is `let`.
  const std::size_t begin =
      is_ml() ? ml::tokens_of(decode_source("<repl>", program, limits_)).front().span.end : 0;
  const std::string_view ending = is_ml() || calculus_.surface.empty() ? "in" : ";";
  for (std::size_t end = program.rfind(ending); end != std::string::npos && end > begin;
       end = program.rfind(ending, end - 1)) {
    const std::size_t length = end - begin + (is_ml() ? 0 : ending.size());
    if (std::string part = program.substr(begin, length) + "\n"; accepts(around("()", part))) {
      return part;
    }
  }
  return std::nullopt;
}

void Workspace::load_program(const std::string& path) {
  const SourcePtr file = read_source(std::filesystem::path(path), limits_);
  if (const std::string wanted = calculus_wanted_by(*file, name_); wanted != name_) {
    change_calculus(wanted);
  }
  const std::string text =
      file->text.substr(declared_calculus(*file) ? file->line_around(0).end : 0);
  if (is_ml() && is_ml_declarations(text)) {
    define(text);
    return;
  }
  const Run result = run(around(text), kept_.printed_bytes);
  write_(fmt::format("{} : {}\n", result.value, result.type));
  if (const std::optional<std::string> definitions = definitions_in(text)) {
    keep(*definitions, "", result.printed_bytes);
  }
}

void Workspace::change_calculus(const std::string& name) {
  calculus_ = load_calculus(name, {}, {limits_});
  name_ = name;
  if (kept_.definitions.empty() || accepts(around("()"))) {
    write_(fmt::format("calculus {}\n", name));
    return;
  }
  reset();
  write_(fmt::format("calculus {}, which does not take the definitions so far; they are dropped\n",
                     name));
}

// The names of the type aliases that are in scope after the definitions.
std::vector<std::string> Workspace::aliases() const {
  std::vector<std::string> names;
  if (calculus_.surface != "fand" || kept_.definitions.empty()) {
    return names;
  }
  Forest forest(calculus_.grammar);
  const SourcePtr source = decode_source("<repl>", around("()"), limits_);
  const Tree* rest = SurfaceParser(calculus_, forest, source, limits_).program();
  while (!rest->children.empty()) {
    const bool abbreviates = rest->kind == Tree::Kind::Abbreviation;
    if (abbreviates && rest->index != 0) {
      names.push_back(rest->children[0]->text);
    }
    rest = abbreviates ? rest->children[2] : rest->children.back();
  }
  return names;
}

std::string Workspace::without_aliases(const std::string& goal) const {
  const std::vector<std::string> names = aliases();
  std::string text;
  for (std::size_t at = 0, end = 0; at < goal.size(); at = end) {
    end = std::max(word_end(goal, at), at + 1);
    if (const std::string word = goal.substr(at, end - at); std::ranges::count(names, word) == 0) {
      text += word;
      continue;
    }
    end = arguments_end(goal, end);
    // `error[A] ""` has the type `A`, which is printed without aliases.
    text += fmt::format("({})", type_of(fmt::format(R"(error[{}] "")", goal.substr(at, end - at))));
  }
  return text;
}

}  // namespace fand
