#include <fmt/core.h>

#include "checker/base/diagnostic.h"
#include "checker/base/files.h"
#include "checker/base/text.h"
#include "oracle/fuzzing/subject.h"

namespace fand {
namespace {

// The shell gets the file's path as its first argument, and never as part of the script. So each
// `{}` becomes `$1`, in the quotes that its place needs.
std::string script_for(const std::string& command) {
  std::string script;
  char quote = 0;
  for (std::size_t at = 0; at < command.size(); ++at) {
    const char next = command[at];
    if (command.compare(at, 2, "{}") == 0) {
      script += quote == '"' ? "${1}" : (quote == '\'' ? R"('"$1"')" : R"("$1")");
      ++at;
    } else if (next == '\\' && quote != '\'') {
      script += command.substr(at++, 2);
    } else {
      if (next == quote || (quote == 0 && (next == '\'' || next == '"'))) {
        quote = quote == 0 ? next : '\0';
      }
      script += next;
    }
  }
  return script;
}

class CommandSubject : public Subject {
 public:
  CommandSubject(const std::string& command, const std::string& ending)
      : script_(script_for(command)), file_(folder_.path() / ("program" + ending)) {
    if (script_ == command) {
      throw Error(Diagnostic(Code::Usage, "the command has no `{}`")
                      .help("put it where the program's file belongs: --against 'COMMAND {}'"));
    }
    if (const ProcessResult parsed = run_process({"sh", "-n", "-c", script_});
        !parsed.err.empty()) {
      throw Error(Diagnostic(Code::Usage, "the shell cannot read the command")
                      .note(single_spaced(parsed.err)));
    }
  }

  [[nodiscard]] std::vector<std::string> ways(std::uint64_t /*index*/) const override {
    return {"command"};
  }
  [[nodiscard]] std::string culprit(const std::string& way) const override { return way; }

  Observation observe(const std::string& program, const std::string& /*way*/,
                      double seconds) override {
    constexpr int kCannotRun = 126;
    constexpr int kNotFound = 127;
    write_atomically(file_, program + "\n");
    ProcessResult result = run_process({"sh", "-c", script_, "sh", file_}, seconds);
    const bool is_missing = result.exit.kind == Exit::Kind::Exited &&
                            (result.exit.number == kCannotRun || result.exit.number == kNotFound);
    if (is_missing && !has_run_) {
      throw Error(Diagnostic(Code::Usage, "the shell cannot run the command")
                      .note(single_spaced(result.err)));
    }
    has_run_ = true;
    return {result.exit, std::move(result.out), std::move(result.err)};
  }

 private:
  std::string script_;
  TemporaryFolder folder_;
  std::string file_;
  bool has_run_ = false;
};

}  // namespace

std::unique_ptr<Subject> command_subject(const std::string& command, const std::string& ending) {
  return std::make_unique<CommandSubject>(command, ending);
}

}  // namespace fand
