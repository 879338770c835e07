#include "oracle/repl/workspace.h"

#include <algorithm>
#include <filesystem>

#include <fmt/core.h>

#include "checker/base/text.h"
#include "checker/calculus/rule_files.h"
#include "checker/loader/loader.h"
#include "checker/programs/surface.h"
#include "checker/registry/language.h"
#include "oracle/evaluation/language.h"
#include "oracle/evaluation/run.h"
#include "oracle/repl/dialect.h"

namespace fand {
namespace {

// A file that names no calculus keeps the current one, unless it is in another language.
std::string calculus_wanted_by(const Source& file, const std::string& current) {
  if (const std::optional<std::string> named = declared_calculus(file)) {
    return std::ranges::count(built_in_calculi(), *named) > 0
               ? *named
               : (std::filesystem::path(file.name).parent_path() / *named).string();
  }
  const std::string by_ending = calculus_for_file(file.name);
  return by_ending != default_calculus() || has_foreign_files(current) ? by_ending : current;
}

}  // namespace

Workspace::Workspace(const std::string& calculus, const Limits& limits, Writer write)
    : limits_(limits),
      write_(std::move(write)),
      name_(calculus),
      calculus_(load_calculus(calculus, {}, {limits})) {}

const Dialect& Workspace::dialect() const {
  static const Dialect kDeclared(" in");
  for (const LanguageOracle* language : language_oracles()) {
    if (const Dialect* own = language->dialect(calculus_)) {
      return *own;
    }
  }
  return kDeclared;
}

std::string Workspace::around(const std::string& expression,
                              const std::string& more_definitions) const {
  return dialect().program(kept_.definitions + more_definitions, expression);
}

SourcePtr Workspace::source(const std::string& text) const {
  return decode_source("<repl>", text, limits_);
}

Inquiry Workspace::inquire(const std::string& program) const {
  return {calculus_, source(program), Inquiry::Subject::Program, limits_};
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

// Runs the definitions and keeps them. Gives the lines that say what `newest`, the last, defines.
std::vector<std::string> Workspace::keep(const std::string& definitions, std::string_view newest,
                                         std::size_t shown_bytes) {
  const std::string all = kept_.definitions + definitions;
  const Run result = run(dialect().runner(all, newest), shown_bytes);
  kept_ = {all, result.printed_bytes, kept_.listed};
  return dialect().news(result.type, newest, kept_.listed);
}

void Workspace::define(const std::string& text) {
  for (const std::string& line : keep(dialect().terminated(text), text, kept_.printed_bytes)) {
    write_(line + "\n");
  }
}

void Workspace::evaluate(const std::string& expression) {
  const Run result = run(around(expression), kept_.printed_bytes);
  write_(fmt::format("{} : {}\n", result.value, result.type));
  if (const std::string definition = dialect().remembered(expression); !definition.empty()) {
    kept_ = {kept_.definitions + definition, result.printed_bytes, kept_.listed + 1};
  }
}

void Workspace::enter(const std::string& text) {
  if (dialect().is_definition(*this, text)) {
    define(text);
  } else if (!text.empty()) {
    evaluate(text);
  }
}

// The longest part that an expression can follow.
std::optional<std::string> Workspace::definitions_in(const std::string& program) const {
  for (const std::string_view prefix : dialect().prefixes(*this, program)) {
    if (std::string part = std::string(prefix) + "\n"; accepts(around("()", part))) {
      return part;
    }
  }
  return std::nullopt;
}

std::string Workspace::without_aliases(const std::string& goal) const {
  return dialect().without_aliases(*this, goal);
}

void Workspace::load_program(const std::string& path) {
  const SourcePtr file = read_source(std::filesystem::path(path), limits_);
  if (const std::string wanted = calculus_wanted_by(*file, name_); wanted != name_) {
    change_calculus(wanted);
  }
  const std::string text = file->text.substr(calculus_declaration(*file).value_or(Span()).end);
  if (dialect().only_defines(*this, text)) {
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

}  // namespace fand
