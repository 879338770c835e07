#include "cli/invocation.h"

#include <algorithm>
#include <array>
#include <filesystem>
#include <istream>
#include <ostream>

#include <fmt/core.h>

#include "checker/base/files.h"
#include "checker/calculus/warnings.h"
#include "checker/loader/loader.h"
#include "checker/output/diagnostic_text.h"
#include "checker/programs/reader.h"
#include "checker/programs/surface.h"
#include "checker/registry/language.h"

namespace fand::cli {

std::vector<std::string> Invocation::programs(bool many) const {
  const std::size_t given =
      options.files.size() + (options.expression ? 1 : 0) + (options.goal ? 1 : 0);
  if (given == 0 || (given > 1 && (!many || options.expression))) {
    throw Error(Diagnostic(Code::Usage, fmt::format("`fand {}` needs {} program", options.command,
                                                    given == 0 ? "a" : "just one"))
                    .help("give a FILE, or `-` for standard input, or `-e TEXT`"));
  }
  return options.files.empty() ? std::vector<std::string>{options.goal ? "<goal>" : "<expression>"}
                               : options.files;
}

SourcePtr Invocation::read(const std::string& program) {
  if (const auto& text = options.goal ? options.goal : options.expression) {
    return decode_source(program, *text, options.limits);
  }
  return program == "-" ? read_source("<stdin>", streams_.in, options.limits)
                        : read_source(program, options.limits);
}

SourcePtr Invocation::read_data(const std::string& file) {
  try {
    return read(file);
  } catch (Error& error) {
    Status& status = error.diagnostic.status;
    status = status == Status::No ? Status::Misuse : status;
    throw;
  }
}

const Calculus& Invocation::calculus_for(const Source* program, bool with_theorems) {
  std::string name = options.calculus;
  std::filesystem::path directory;
  if (name.empty() && program != nullptr) {
    name = declared_calculus(*program).value_or(calculus_for_file(program->name));
    directory = std::filesystem::path(program->name).parent_path();
  } else if (name.empty()) {
    name = default_calculus();
  }
  const std::pair key(name, directory.string());
  if (!calculi_.contains(key)) {
    calculi_.emplace(
        key, load_calculus(name, directory, {options.limits, with_theorems && program == nullptr}));
    for (const Diagnostic& warning : warnings_about(calculi_.at(key))) {
      warn(warning);
    }
  }
  return calculi_.at(key);
}

Inquiry Invocation::inquire(const std::string& program) {
  const SourcePtr source = read(program);
  return {calculus_for(source.get()), source,
          options.goal ? Inquiry::Subject::Goal : Inquiry::Subject::Program, options.limits};
}

const Answer& Invocation::accepted(Inquiry& inquiry) const {
  const Answer& answer = inquiry.require();
  if (options.verify) {
    inquiry.verify(answer);
  }
  return answer;
}

std::size_t Invocation::columns() const {
  constexpr std::size_t kLeast = 20;
  const std::size_t own = options.output.empty() ? streams_.columns : 0;
  const std::size_t wanted = options.width >= kLeast ? options.width : own;
  return wanted == 0 ? 0 : std::max(wanted, kLeast);
}

void Invocation::require_not_input(const std::string& output) const {
  const auto refuse_if_same = [&](const std::string& input) {
    if (std::error_code ignored; std::filesystem::equivalent(input, output, ignored)) {
      throw Error(Diagnostic(Code::Usage, fmt::format("the result would replace `{}`, which it is "
                                                      "made from",
                                                      output)));
    }
  };
  std::ranges::for_each(options.files, refuse_if_same);
  for (const auto& [key, calculus] : calculi_) {
    std::ranges::for_each(calculus.paths, refuse_if_same);
  }
}

void Invocation::deliver(std::string_view text) {
  if (options.output.empty()) {
    out() << text;
    return;
  }
  require_not_input(options.output);
  write_atomically(options.output, text);
}

void Invocation::print_line(std::string_view line) {
  out() << line << '\n';
  require_written();
}

Console Invocation::console(const std::string& program, std::string& record) {
  Console console = Console::recording(record, options.limits.output_bytes);
  if (!options.wants_json()) {
    console.write = [this](std::string_view text) {
      out() << text;
      require_written();
    };
    console.flush = [this] { out().flush(); };
  }
  console.read_line = [this] {
    std::string line;
    return std::getline(streams_.in, line) && !streams_.in.eof() ? line + "\n" : line;
  };
  console.command_line = {program};
  console.command_line.insert(console.command_line.end(), options.arguments.begin(),
                              options.arguments.end());
  return console;
}

void Invocation::require_written() {
  if (!out()) {
    throw Error(Diagnostic(Code::Unwritable, "cannot write to standard output"));
  }
}

void Invocation::show_progress(std::string_view text) {
  if (streams_.terminal) {
    err() << "\r\033[K" << text << std::flush;
  }
}

std::string_view status_word(Status status) {
  constexpr std::array kWords{"ok", "rejected", "error", "undecided", "failed"};
  return kWords.at(static_cast<std::size_t>(status));
}

Status Invocation::finish(Json json, Status status) {
  json["status"] = status_word(status);
  // A result goes where it is asked for, and an error alone leaves any old file as it was.
  if (json.contains("error") && !json.contains("derivations")) {
    out() << json_text(json);
  } else {
    deliver(json_text(json));
  }
  return status;
}

void Invocation::warn(const Diagnostic& warning) {
  err() << diagnostic_text(warning, streams_.colour);
}

Status Invocation::report(const Diagnostic& diagnostic, Json json) {
  if (options.wants_json()) {
    json["error"] = diagnostic_json(diagnostic);
    finish(std::move(json), diagnostic.status);
  }
  out().flush();
  err() << diagnostic_text(diagnostic, streams_.colour);
  return diagnostic.status;
}

}  // namespace fand::cli
